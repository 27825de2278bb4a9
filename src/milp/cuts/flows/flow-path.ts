import { objectList, realList } from "../../../sparse/empty-lists.ts";
import { type Domain, UPPER } from "../../node/domain.ts";
import type { LpRow } from "../../node/lp-row.ts";
import type { NodeLp } from "../../node/node-lp.ts";
import { type Problem, separationWork } from "../../problem.ts";
import type { VariableBound, VariableBounds } from "../../reduce/variable-bounds.ts";
import { TERM_ERROR } from "../../tolerances.ts";
import type { CutPool } from "../cut-pool.ts";
import { SparseSum } from "../sparse-sum.ts";

const MOST_ROWS = 100;
const FLOWING = 1e-6;
/** A row is added with at most this weight, or its inverse. */
const LARGEST_WEIGHT = 1e4;
/** A path's first cut must miss this share of its demand, and each later one this many times the share before. */
const LEAST_SHORTFALL = 0.01;
const DEEPER = 1.5;

/**
 * Cuts for fixed-charge networks and lot sizing: the path inequalities of Van Roy and Wolsey (1987), which on a
 * two-way network become the dicuts of Ortega and Wolsey (2003). No network need be recognised.
 *
 * Rows are summed into `inflows - outflows >= demand`, with every column measured from its lower bound, and the
 * outflows are dropped. An inflow with a switch, which must be on for it to flow, may be replaced by the switch times
 * the demand of the rows summed when it first appeared. For if the latest such switch is on, it pays for the rows up to
 * its own, and the later rows' inflows pay for those. That needs the later rows to have only new inflows; when one
 * does not, all switches so far count from that row. The sum grows by the row that cancels the largest inflow.
 */
export class FlowPathSeparator {
  work = 0;
  private readonly sum: SparseSum;
  private readonly rows: LpRow[] = objectList();
  /** The demand after each row. */
  private readonly demands: number[] = realList();
  /** By column: the place in `rows` at which it was last an inflow, or -1 if it is in none of them. */
  private readonly enteredAt: Int32Array;
  /** The place of the last row with an inflow that was not new. */
  private barrier = 0;
  /** The columns of the sum that are above their lower bound in the LP. */
  private readonly flowing: number[] = [];
  /** By column: its switch that is least on in the LP, and that switch's value, or Infinity if it has none. */
  private readonly switches: (VariableBound | undefined)[];
  private readonly switchValue: Float64Array;
  /** Rows with a switched column, other than the switches' own. */
  private readonly startRows: LpRow[];

  constructor(
    private readonly problem: Problem,
    private readonly domain: Domain,
    private readonly lp: NodeLp,
    private readonly variableBounds: VariableBounds,
    private readonly random: () => number,
  ) {
    this.sum = new SparseSum(problem.columnCount);
    this.enteredAt = new Int32Array(problem.columnCount).fill(-1);
    this.switches = new Array(problem.columnCount).fill(undefined);
    this.switchValue = new Float64Array(problem.columnCount);
    const isSwitched = (column: number): boolean => variableBounds.of(column, UPPER).length > 0;
    this.startRows = lp.rows
      .slice(0, problem.rowCount)
      .filter((row) => this.isBalance(row) && row.index.some(isSwitched));
  }

  separate(pool: CutPool): number {
    const { startRows } = this;
    if (startRows.length === 0) return 0;
    this.findSwitches();
    const lastWork = this.work + separationWork(this.problem);
    const first = Math.floor(this.random() * startRows.length);
    let found = 0;
    for (let place = 0; place < startRows.length && this.work < lastWork; place++) {
      const row = startRows[(first + place) % startRows.length];
      for (let sign = 1; sign >= -1; sign -= 2)
        if (this.slack(row, sign) <= FLOWING) found += this.grow(row, sign, pool);
    }
    return found;
  }

  private isBalance({ index, lower, upper }: LpRow): boolean {
    const { domain } = this;
    return index.length !== 2 || lower === upper || domain.isBinary(index[0]) === domain.isBinary(index[1]);
  }

  /** Of the side that `weight * row >= ...` uses. */
  private slack(row: LpRow, weight: number): number {
    const activity = this.lp.activities[row.position];
    return weight * (activity - (weight > 0 ? row.lower : row.upper));
  }

  private findSwitches(): void {
    const { domain, switches, switchValue } = this;
    const { values } = this.lp;
    for (let column = 0; column < values.length; column++) {
      const lower = domain.globalLower[column];
      // A whole column is its own switch.
      switchValue[column] = this.problem.integer[column] ? values[column] - lower : Infinity;
      switches[column] = undefined;
      for (const bound of this.variableBounds.of(column, UPPER)) {
        const off = this.offValue(bound);
        const value = Math.abs(values[bound.control] - off);
        if (!(bound.constant + bound.slope * off <= lower && value < switchValue[column])) continue;
        switches[column] = bound;
        switchValue[column] = value;
      }
    }
    this.work += values.length;
  }

  /** The value of the control at which the bound is least. */
  private offValue({ control, slope }: VariableBound): number {
    return (slope > 0 ? this.domain.globalLower : this.domain.globalUpper)[control];
  }

  /** Returns the cuts found. */
  private grow(start: LpRow, sign: number, pool: CutPool): number {
    let found = 0;
    let wanted = LEAST_SHORTFALL;
    for (let isOpen = this.add(start, sign); isOpen; isOpen = this.rows.length < MOST_ROWS && this.extend()) {
      const demand = this.demands[this.demands.length - 1];
      if (!(demand > 1e-4)) break;
      let supply = 0;
      for (const column of this.flowing) supply += this.contribution(column);
      this.work += 2 * this.flowing.length;
      if (1 - supply / demand < wanted) continue;
      wanted = DEEPER * (1 - supply / demand);
      if (this.submit(pool)) found++;
    }
    for (let place = 0; place < this.sum.count; place++) this.enteredAt[this.sum.support[place]] = -1;
    this.sum.clear();
    this.rows.length = this.demands.length = this.flowing.length = this.barrier = 0;
    return found;
  }

  /** False if the row has a column without a lower bound. */
  private add(row: LpRow, weight: number): boolean {
    const { index, value } = row;
    const { enteredAt } = this;
    const { values } = this.lp;
    const place = this.rows.push(row) - 1;
    const side = weight * (weight > 0 ? row.lower : row.upper);
    let demand = (place > 0 ? this.demands[place - 1] : 0) + side - TERM_ERROR * Math.abs(side);
    this.sum.addVector(index, value, weight);
    this.work += index.length;
    for (let entry = 0; entry < index.length; entry++) {
      const column = index[entry];
      const lower = this.domain.globalLower[column];
      const term = weight * value[entry] * lower;
      demand -= term + TERM_ERROR * Math.abs(term);
      if (enteredAt[column] < 0) {
        enteredAt[column] = place;
        if (values[column] > lower + FLOWING) this.flowing.push(column);
      } else if (weight * value[entry] > 0) this.barrier = place;
    }
    this.demands.push(demand);
    return Number.isFinite(demand);
  }

  /** The coefficient that an inflow's switch may have. */
  private switchWeight(column: number): number {
    const { demands } = this;
    const covered = demands[Math.max(this.enteredAt[column], this.barrier)];
    return Math.max(0, Math.min(covered, demands[demands.length - 1]));
  }

  private inflow(column: number): number {
    return Math.max(0, this.sum.values[column]) * (this.lp.values[column] - this.domain.globalLower[column]);
  }

  /** What the column adds to the cut's left side at the LP's point, in the smaller of its two forms. */
  private contribution(column: number): number {
    const inflow = this.inflow(column);
    const value = this.switchValue[column];
    return inflow > 0 && value < Infinity ? Math.min(inflow, this.switchWeight(column) * value) : inflow;
  }

  /** Adds the tightest row that cancels the inflow which contributes most. False if none can be cancelled. */
  private extend(): boolean {
    const { start, index, value } = this.problem.matrix;
    let [most, bestRow, bestWeight] = [FLOWING, -1, 0];
    for (const column of this.flowing) {
      const contribution = this.contribution(column);
      if (contribution <= most || this.domain.isBinary(column)) continue;
      let leastPenalty = Infinity;
      for (let entry = start[column]; entry < start[column + 1]; entry++) {
        const row = this.lp.rows[index[entry]];
        const weight = -this.sum.values[column] / value[entry];
        const slack = this.slack(row, weight);
        const penalty = slack + 1e-6 * row.index.length;
        if (!(slack < contribution && penalty < leastPenalty) || !this.isBalance(row) || this.rows.includes(row))
          continue;
        if (!(Math.abs(weight) < LARGEST_WEIGHT && Math.abs(weight) > 1 / LARGEST_WEIGHT)) continue;
        leastPenalty = penalty;
        most = contribution;
        bestRow = row.position;
        bestWeight = weight;
      }
      this.work += start[column + 1] - start[column];
    }
    return bestRow >= 0 && this.add(this.lp.rows[bestRow], bestWeight);
  }

  private submit(pool: CutPool): boolean {
    const { sum, domain } = this;
    let upper = -this.demands[this.demands.length - 1];
    const write = (column: number, coefficient: number, origin: number): void => {
      pool.draft.add(column, -coefficient);
      upper += TERM_ERROR * Math.abs(coefficient * origin) - coefficient * origin;
    };
    for (let place = 0; place < sum.count; place++) {
      const column = sum.support[place];
      const lower = domain.globalLower[column];
      if (sum.values[column] <= 0) continue;
      const weight = this.switchWeight(column);
      const bound = this.switches[column];
      if (!(weight * this.switchValue[column] <= this.inflow(column) + 1e-9)) write(column, sum.values[column], lower);
      else if (bound === undefined) write(column, Math.min(weight, sum.values[column]), lower);
      else {
        const capacity = sum.values[column] * Math.abs(bound.slope);
        write(bound.control, Math.sign(bound.slope) * Math.min(weight, capacity), this.offValue(bound));
      }
    }
    this.work += sum.count;
    return pool.addIfViolated(upper, this.lp.values);
  }
}

import { REAL_ZERO } from "../../sparse/real-zero.ts";
import type { Domain } from "../node/domain.ts";
import { iterationSize, type Problem } from "../problem.ts";
import { WORK_PER_ENTRY } from "../settings.ts";
import type { Workspace } from "../workspace.ts";

/** A row counts as broken beyond this. */
const BROKEN = 1e-7;
/** Columns of a broken row that are tried for one move, and how many broken rows are tried. */
const COLUMNS_SAMPLED = 20;
const ROWS_SAMPLED = 3;
/** A column that has moved may not move back for this many steps, and up to as many again. */
const TABU_STEPS = 4;
/** Each solution renews the search's effort, this many times at most. */
const MOST_SOLUTIONS = 20;
const MOST_WORK = 5_000_000;
/** Where the objective has no steps, a solution must close this share of the gap. */
const LEAST_GAIN = 0.05;

/**
 * A local search without an LP, after feasibility jump (Luteberget and Sartor 2023). A column of a broken row jumps to
 * where that row holds, if that lowers the weighted violation of all rows. Where no jump does, the broken rows weigh
 * more. As in Local-MIP (Lin, Zou and Cai 2024) jumps are sampled and not undone at once, and the objective is one
 * more row, which demands a better solution than the incumbent.
 */
class FeasibilityJump {
  /** Matrix entries visited. */
  work = 0;
  readonly values: Float64Array;
  /** These are by row, with the objective last. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly activity: Float64Array;
  private readonly weight: Float64Array;
  /** The mean size of the row's coefficients, which is its unit of violation. */
  private readonly unit: Float64Array;
  private readonly placeInBroken: Int32Array;
  private readonly broken: number[] = [];
  private readonly costColumns: Int32Array;
  /** At `2 * column` the step from which it may fall again, and at `2 * column + 1` rise. */
  private readonly freeFrom: Int32Array;
  private steps = 0;
  private best = { column: -1, change: REAL_ZERO, gain: REAL_ZERO };

  constructor(
    private readonly problem: Problem,
    private readonly domain: Domain,
    start: Float64Array,
    private readonly random: () => number,
  ) {
    const { rowCount, columnCount, rows, cost } = problem;
    this.lower = new Float64Array(rowCount + 1).fill(-Infinity);
    this.upper = new Float64Array(rowCount + 1).fill(Infinity);
    this.lower.set(problem.rowLower);
    this.upper.set(problem.rowUpper);
    this.costColumns = Int32Array.from(cost.keys()).filter((column) => cost[column] !== 0 && !domain.isFixed(column));
    const meanSize = (entries: Float64Array): number =>
      entries.reduce((sum, entry) => sum + Math.abs(entry), 0) / entries.length || 1;
    this.unit = this.lower.map((_, row) =>
      meanSize(row < rowCount ? rows.value.subarray(rows.start[row], rows.start[row + 1]) : cost.filter(Boolean)),
    );
    this.weight = this.unit.map((unit) => 1 / unit);
    this.activity = new Float64Array(rowCount + 1);
    this.placeInBroken = new Int32Array(rowCount + 1).fill(-1);
    this.freeFrom = new Int32Array(2 * columnCount);
    this.values = new Float64Array(columnCount);
    for (let column = 0; column < columnCount; column++) {
      const value = problem.integer[column] ? Math.round(start[column]) : start[column];
      this.move(column, Math.min(Math.max(value, domain.lower[column]), domain.upper[column]));
    }
    for (let row = 0; row < rowCount; row++) this.shift(row, 0);
  }

  /** True once `values` meets every row, with an objective of at most `threshold`; false after `mostWork` more work. */
  search(threshold: number, mostWork: number): boolean {
    const { broken, best } = this;
    const objectiveRow = this.problem.rowCount;
    this.upper[objectiveRow] = threshold - this.problem.offset;
    this.shift(objectiveRow, 0);
    for (const lastWork = this.work + mostWork; broken.length > 0 && this.work < lastWork; this.steps++) {
      best.column = -1;
      best.gain = -Infinity;
      for (let tried = 0; tried < ROWS_SAMPLED && tried < broken.length; tried++) {
        this.tryRow(broken[Math.floor(this.random() * broken.length)]);
      }
      if (best.gain <= 0) {
        for (const row of broken) this.weight[row] += 1 / this.unit[row];
        this.work += broken.length;
      }
      if (best.column < 0) continue;
      this.move(best.column, best.change);
      this.freeFrom[2 * best.column + (best.change > 0 ? 0 : 1)] = this.steps + TABU_STEPS * (1 + this.random());
    }
    return broken.length === 0;
  }

  private tryRow(row: number): void {
    const { rows, rowCount, cost } = this.problem;
    const activity = this.activity[row];
    const wanted = (activity > this.upper[row] ? this.upper[row] : this.lower[row]) - activity;
    const length = row < rowCount ? rows.start[row + 1] - rows.start[row] : this.costColumns.length;
    let place = Math.floor(this.random() * length);
    let seen = 0;
    for (let tried = 0; seen < length && tried < COLUMNS_SAMPLED; seen++) {
      if (++place >= length) place = 0;
      const column = row < rowCount ? rows.index[rows.start[row] + place] : this.costColumns[place];
      const coefficient = row < rowCount ? rows.value[rows.start[row] + place] : cost[column];
      if (this.tryJump(column, wanted / coefficient)) tried++;
    }
    this.work += 5 + seen;
  }

  /** False if the column cannot move that way. */
  private tryJump(column: number, wanted: number): boolean {
    const { problem, domain, best } = this;
    const value = this.values[column];
    const rounded = problem.integer[column] ? Math.sign(wanted) * Math.ceil(Math.abs(wanted) - BROKEN) : wanted;
    const change = Math.min(Math.max(value + rounded, domain.lower[column]), domain.upper[column]) - value;
    if (change === 0 || !Number.isFinite(change) || this.steps < this.freeFrom[2 * column + (change > 0 ? 1 : 0)])
      return false;
    const { start, index, value: entries } = problem.matrix;
    let gain = this.gainIn(problem.rowCount, change * problem.cost[column]);
    for (let entry = start[column]; entry < start[column + 1]; entry++)
      gain += this.gainIn(index[entry], change * entries[entry]);
    this.work += 2 + start[column + 1] - start[column];
    if (gain > best.gain) {
      best.column = column;
      best.change = change;
      best.gain = gain;
    }
    return true;
  }

  private violation(row: number, activity: number): number {
    if (activity > this.upper[row]) return activity - this.upper[row];
    return activity < this.lower[row] ? this.lower[row] - activity : 0;
  }

  private gainIn(row: number, change: number): number {
    const activity = this.activity[row];
    return this.weight[row] * (this.violation(row, activity) - this.violation(row, activity + change));
  }

  private move(column: number, change: number): void {
    const { matrix, rowCount, cost } = this.problem;
    this.values[column] += change;
    this.shift(rowCount, change * cost[column]);
    for (let entry = matrix.start[column]; entry < matrix.start[column + 1]; entry++) {
      this.shift(matrix.index[entry], change * matrix.value[entry]);
    }
    this.work += matrix.start[column + 1] - matrix.start[column];
  }

  private shift(row: number, change: number): void {
    const { broken, placeInBroken } = this;
    this.activity[row] += change;
    const isBroken = this.violation(row, this.activity[row]) > BROKEN;
    if (isBroken === placeInBroken[row] >= 0) return;
    if (isBroken) placeInBroken[row] = broken.push(row) - 1;
    else {
      const last = broken.pop() as number;
      if (last !== row) broken[placeInBroken[row]] = last;
      placeInBroken[last] = placeInBroken[row];
      placeInBroken[row] = -1;
    }
  }
}

/** Searches from `start` within the domain's bounds, and charges the LP for the work. True if that improves. */
export function jump(
  { problem, domain, lp, incumbent, settings }: Pick<Workspace, "problem" | "domain" | "lp" | "incumbent" | "settings">,
  start: Float64Array,
  mostEffort: number,
): boolean {
  const walk = new FeasibilityJump(problem, domain, start, settings.random);
  const mostWork = Math.min(MOST_WORK, mostEffort * iterationSize(problem));
  let found = 0;
  while (found < MOST_SOLUTIONS && walk.work < 4 * mostWork && !settings.clock.hasStopped()) {
    const { threshold, target, grid } = incumbent;
    const wanted = grid.step > 0 || target === Infinity ? threshold : threshold - LEAST_GAIN * (target - lp.objective);
    if (!walk.search(wanted, mostWork) || !incumbent.improve(walk.values, "feasibility-jump")) break;
    found++;
  }
  lp.effort += walk.work / iterationSize(problem);
  settings.clock.work += 2 * WORK_PER_ENTRY * walk.work;
  return found > 0;
}

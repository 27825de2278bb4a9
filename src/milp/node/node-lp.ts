import { solveCold } from "../../lp/cold-solve.ts";
import { AT_UPPER, BASIC, type Basis, type SparseMatrix } from "../../lp/model.ts";
import { Simplex, type SimplexOptions } from "../../lp/simplex/simplex.ts";
import { type LpAlgorithm, LpRun } from "../../lp/solve-lp-run.ts";
import { transpose } from "../../sparse/matrix.ts";
import { REAL_ZERO } from "../../sparse/real-zero.ts";
import { iterationSize, type Problem } from "../problem.ts";
import { type IterationClock, WORK_PER_ENTRY } from "../settings.ts";
import { distanceToWhole, INTEGER_TOLERANCE } from "../tolerances.ts";
import type { Domain } from "./domain.ts";
import { DualProof } from "./dual-proof.ts";
import { type LpRow, problemRows } from "./lp-row.ts";

/**
 * `infeasible` and `cutoff` are proved from the multipliers. `unfinished`: the call's own iteration limit was reached.
 * `stopped`: the whole solve must end. `failed`: nothing is known.
 */
export type LpStatus = "optimal" | "infeasible" | "cutoff" | "unbounded" | "unfinished" | "stopped" | "failed";

/** A basis that outlives changes to the cuts: any cut not listed is basic. */
export interface WarmStart extends Basis {
  readonly tightCuts: readonly LpRow[];
}

/** Rows of the problem whose coefficients and upper sides follow the domain, such as the envelopes of a product. */
export interface MovingRows {
  /** Each takes the place of the problem's row at its `position`. Their columns never change, and may hold zeros. */
  readonly rows: readonly LpRow[];
  /** Rewrites them for the current domain, and calls `changed` with each one that it touched. */
  follow(changed: (row: LpRow) => void): void;
}

/** What starting and checking one solve costs, in iterations. */
const SOLVE_EFFORT = 3;

function stacked(rows: readonly LpRow[]): SparseMatrix {
  const start = new Int32Array(rows.length + 1);
  for (let row = 0; row < rows.length; row++) start[row + 1] = start[row] + rows[row].index.length;
  const matrix = { start, index: new Int32Array(start[rows.length]), value: new Float64Array(start[rows.length]) };
  for (let row = 0; row < rows.length; row++) {
    matrix.index.set(rows[row].index, start[row]);
    matrix.value.set(rows[row].value, start[row]);
  }
  return matrix;
}

/** The LP over the domain's current bounds: the problem's rows, then cuts. Every verdict is checked by a dual proof. */
export class NodeLp {
  rows: LpRow[];
  readonly proof: DualProof;
  /** The simplex's own value of the objective after a solve: good for estimates, never for pruning. */
  objective = -Infinity;
  /** Work so far, in iterations. Techniques share it out, so that no decision depends on time. */
  effort: number = REAL_ZERO;
  movingRows: MovingRows | undefined = undefined;
  /** While false, the moving rows stay as they are. That is valid within the bounds that they last followed. */
  followsDomain = true;
  private simplex: Simplex;
  /** The simplex that can return to the marked basis. */
  private marked: Simplex | undefined;
  private cost: Float64Array;
  /** How much of `entriesVisited` the clock knows of. */
  private chargedEntries: number = REAL_ZERO;
  /** The column bounds that the simplex has been told. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly domain: Domain,
    private readonly options: SimplexOptions,
    private readonly clock: IterationClock,
  ) {
    this.rows = problemRows(problem);
    this.proof = new DualProof(problem, domain);
    this.cost = problem.cost;
    this.lower = domain.lower.slice();
    this.upper = domain.upper.slice();
    this.simplex = this.newSimplex();
  }

  get values(): Float64Array {
    return this.simplex.values;
  }

  get activities(): Float64Array {
    return this.simplex.rowActivities;
  }

  /** After `unbounded`. */
  get ray(): Float64Array {
    return this.simplex.unboundedRay;
  }

  get duals(): Float64Array {
    return this.simplex.duals;
  }

  get cuts(): LpRow[] {
    return this.rows.slice(this.problem.rowCount);
  }

  /** Read-only use: the basis and its inverse, for cuts. */
  get tableau(): Pick<Simplex, "basicVariable" | "basisInverseRow"> {
    return this.simplex;
  }

  /** Stops once the objective is proved to be above `threshold`. Without a limit, a failure is retried cold and uncut. */
  solve(threshold: number, iterationLimit = Infinity): LpStatus {
    this.copyBounds();
    if (this.followsDomain) this.movingRows?.follow(this.tellRow);
    const status = this.attempt(threshold, iterationLimit, true);
    if (status !== "failed" || iterationLimit < Infinity) return status;
    for (const cut of this.rows.splice(this.problem.rowCount)) cut.position = -1;
    this.forgetBasis();
    return this.attempt(threshold, Infinity, false);
  }

  /** Finds a first basis, by the interior point method if `algorithm` or its work says so. `solve` then has the verdict. */
  warmUp(algorithm: LpAlgorithm | undefined): void {
    const { simplex, clock } = this;
    const before = simplex.iterations;
    const iterationLimit = Math.max(0, clock.iterationLimit - clock.iterations);
    this.copyBounds();
    solveCold(
      simplex,
      undefined,
      new LpRun({ ...this.options, algorithm, iterationLimit, shouldStop: clock.hasStopped }),
    );
    clock.iterations += simplex.iterations - before;
    this.effort += simplex.iterations - before;
  }

  /** The integer columns that are not whole at the LP's point. */
  fractionalColumns(): number[] {
    const { values, lower, upper } = this;
    const { integerColumns } = this.problem;
    const fractional: number[] = [];
    for (let place = 0; place < integerColumns.length; place++) {
      const column = integerColumns[place];
      const value = values[column];
      if (value > lower[column] && value < upper[column] && distanceToWhole(value) > INTEGER_TOLERANCE) {
        fractional.push(column);
      }
    }
    return fractional;
  }

  /** Whether the domain has been tightened past the LP's point since the last solve. */
  isOutdated(): boolean {
    const { values } = this;
    const { moved, movedCount, lower, upper } = this.domain;
    for (let place = 0; place < movedCount; place++) {
      const column = moved[place];
      if (values[column] < lower[column] - INTEGER_TOLERANCE) return true;
      if (values[column] > upper[column] + INTEGER_TOLERANCE) return true;
    }
    return false;
  }

  /** Remembers the solved LP for `rewind`. The rows must not change in between. */
  mark(): void {
    this.copyBounds();
    this.simplex.save();
    this.marked = this.simplex;
  }

  /** Returns to the marked basis. The domain must be back where it was. */
  rewind(): void {
    this.copyBounds();
    if (this.marked === this.simplex) this.simplex.restore();
  }

  /** Runs a side trip that may change bounds, costs and basis, and undoes it. The LP is then to be solved again. */
  excursion(trip: () => number): number {
    const trailSize = this.domain.size;
    const start = this.warmStart();
    this.mark();
    const result = trip();
    this.domain.backtrack(trailSize);
    if (this.cost !== this.problem.cost) this.setCosts(this.problem.cost);
    if (this.marked === this.simplex) this.rewind();
    else this.startFrom(start);
    return result;
  }

  /** It must come before the first solve. */
  adopt(movingRows: MovingRows): void {
    this.movingRows = movingRows;
    movingRows.follow(() => undefined);
    for (const row of movingRows.rows) this.rows[row.position] = row;
    this.forgetBasis();
  }

  /** Gives one of the problem's rows another upper side, in this LP alone. */
  limitRow(position: number, upper: number): void {
    this.rows[position].upper = upper;
    this.marked = undefined;
    this.simplex.setRowBounds(position, this.rows[position].lower, upper);
  }

  setCosts(cost: Float64Array): void {
    this.cost = cost;
    this.marked = undefined;
    this.simplex.setCosts(cost);
  }

  addCuts(cuts: readonly LpRow[]): void {
    if (cuts.length === 0) return;
    for (const cut of cuts) {
      cut.position = this.rows.push(cut) - 1;
      cut.age = 0;
    }
    this.tellCuts(this.simplex, cuts);
  }

  /** Counts one more solve for each cut that has no dual value. */
  ageCuts(): void {
    const { rows } = this;
    const { duals } = this.simplex;
    for (let row = this.problem.rowCount; row < rows.length; row++)
      rows[row].age = duals[row] === 0 ? rows[row].age + 1 : 0;
  }

  /** Takes the slack cuts of at least this age out of the LP, unless they are fewer than `leastCount`. */
  dropOldCuts(age: number, leastCount = 1): void {
    const { rows } = this;
    let old: number[] = [];
    for (let row = this.problem.rowCount; row < rows.length; row++) if (rows[row].age >= age) old.push(row);
    if (old.length < leastCount) return;
    const { rowStatus } = this.simplex.getBasis();
    old = old.filter((row) => rowStatus[row] === BASIC);
    if (old.length >= leastCount) this.dropCuts(old);
  }

  /** Takes the cuts at these positions out of the LP. If one was tight, the LP is then to be solved again. */
  dropCuts(positions: readonly number[]): void {
    const { rows } = this;
    this.simplex.removeRows(positions);
    for (const row of positions) [rows[row].position, rows[row].age] = [-1, 0];
    this.rows = rows.filter((row) => row.position >= 0);
    for (let row = 0; row < this.rows.length; row++) this.rows[row].position = row;
  }

  warmStart(): WarmStart {
    const { columnStatus, rowStatus } = this.simplex.getBasis();
    const tightCuts: LpRow[] = [];
    for (let row = this.problem.rowCount; row < rowStatus.length; row++) {
      if (rowStatus[row] !== BASIC) tightCuts.push(this.rows[row]);
    }
    return { columnStatus, rowStatus, tightCuts };
  }

  startFrom({ columnStatus, rowStatus, tightCuts }: WarmStart): void {
    this.copyBounds();
    this.addCuts(tightCuts.filter((cut) => cut.position < 0));
    const allRows = new Uint8Array(this.rows.length).fill(BASIC);
    for (let row = 0; row < this.problem.rowCount; row++) allRows[row] = rowStatus[row];
    for (const cut of tightCuts) allRows[cut.position] = AT_UPPER;
    this.simplex.setBasis({ columnStatus, rowStatus: allRows });
  }

  forgetBasis(): void {
    this.copyBounds();
    this.simplex = this.newSimplex();
  }

  private newSimplex(): Simplex {
    const { rowLower, rowUpper, matrix } = this.movingRows ? this.currentRows() : this.problem;
    const program = { cost: this.cost, columnLower: this.lower, columnUpper: this.upper, rowLower, rowUpper, matrix };
    const simplex = new Simplex(program, this.options, this.movingRows !== undefined);
    if (this.rows.length > this.problem.rowCount) this.tellCuts(simplex, this.cuts);
    return simplex;
  }

  private currentRows(): Pick<Problem, "rowLower" | "rowUpper" | "matrix"> {
    const rows = this.rows.slice(0, this.problem.rowCount);
    return {
      rowLower: Float64Array.from(rows, (row) => row.lower),
      rowUpper: Float64Array.from(rows, (row) => row.upper),
      matrix: transpose(stacked(rows), this.problem.columnCount),
    };
  }

  private readonly tellRow = ({ position, index, value, lower, upper }: LpRow): void => {
    this.marked = undefined;
    this.simplex.rewriteRow(position, index, value, lower, upper);
  };

  private tellCuts(simplex: Simplex, cuts: readonly LpRow[]): void {
    const lower = new Float64Array(cuts.length).fill(-Infinity);
    simplex.addRows(stacked(cuts), lower, Float64Array.from(cuts.map((cut) => cut.upper)));
  }

  private copyBounds(): void {
    const { domain, lower, upper } = this;
    while (domain.movedCount > 0) {
      const column = domain.moved[--domain.movedCount];
      domain.hasMoved[column] = 0;
      if (lower[column] === domain.lower[column] && upper[column] === domain.upper[column]) continue;
      lower[column] = domain.lower[column];
      upper[column] = domain.upper[column];
      this.simplex.setColumnBounds(column, lower[column], upper[column]);
    }
  }

  private get entriesVisited(): number {
    const { factor, pivotRow } = this.simplex.internals.solution;
    return factor.effort + pivotRow.effort + this.simplex.iterations * iterationSize(this.problem);
  }

  private charge(furtherEntries: number): void {
    const { entriesVisited } = this;
    this.clock.work += WORK_PER_ENTRY * (entriesVisited - this.chargedEntries + furtherEntries);
    this.chargedEntries = entriesVisited;
  }

  /** The clock's `work` runs on during a long solve, or other threads would wait for its end. */
  private readonly chargeAndPoll = (): boolean => {
    this.charge(0);
    return this.clock.hasStopped();
  };

  private attempt(threshold: number, iterationLimit: number, mayStopEarly: boolean): LpStatus {
    const { simplex, clock, proof } = this;
    const offset = this.cost === this.problem.cost ? this.problem.offset : 0;
    const before = simplex.iterations;
    this.chargedEntries = this.entriesVisited;
    const status = simplex.solve({
      cutoff: mayStopEarly ? threshold - offset : Infinity,
      iterationLimit: Math.max(0, Math.min(iterationLimit, clock.iterationLimit - clock.iterations)),
      shouldStop: this.chargeAndPoll,
      isRough: mayStopEarly && this.movingRows === undefined,
    });
    const iterations = simplex.iterations - before;
    clock.iterations += iterations;
    this.effort += iterations + SOLVE_EFFORT;
    this.charge(3 * SOLVE_EFFORT * iterationSize(this.problem));
    if (status === "unbounded") return status;
    if (status === "infeasible") return proof.fromRay(this.rows, simplex.farkasRay, simplex.values) ? status : "failed";
    this.objective = simplex.objective + offset;
    proof.fromDuals(this.rows, simplex.duals, simplex.values, this.cost);
    if (proof.bound - proof.error > threshold) return "cutoff";
    if (status === "optimal") return status;
    if (status === "cutoff") return this.attempt(threshold, iterationLimit - iterations, false);
    if (clock.hasStopped()) return "stopped";
    return iterations >= iterationLimit ? "unfinished" : "failed";
  }
}

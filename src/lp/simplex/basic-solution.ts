import { IndexedVector } from "../../sparse/indexed-vector.ts";
import { BasisFactor } from "../../sparse/lu/basis-factor.ts";
import { subtractDense } from "../../sparse/lu/kernels.ts";
import { REAL_ZERO } from "../../sparse/real-zero.ts";
import type { Monitor } from "./monitor.ts";
import { PivotRow } from "./pivot-row.ts";
import type { ScaledProgram } from "./scaled-program.ts";

/** The ways a variable may move. Basic and fixed variables are `STILL`. */
export const UP = 1;
export const DOWN = -1;
export const STILL = 0;
export const EITHER_WAY = 2;

/** An update of the basic values by this much loses as many digits as one more update does. */
const LARGE_STEP = 1e4;
/** After this many updates, the basic values are worth computing from the matrix again. */
const MOST_DRIFT = 40;

/** A basis with its factors and its primal and dual values: what the primal and the dual simplex both work on. */
export class BasicSolution {
  /** The program's costs and bounds, but shifted or perturbed while a phase runs. */
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  costsChanged = false;
  boundsChanged = false;
  /** `positionOf[basic[p]] === p` for each position p; -1 marks a nonbasic variable. */
  readonly basic: Int32Array;
  readonly positionOf: Int32Array;
  readonly direction: Int8Array;
  /** By variable; zero for basic ones. */
  readonly nonbasicValue: Float64Array;
  /** By position. */
  readonly basicValue: Float64Array;
  readonly basicLower: Float64Array;
  readonly basicUpper: Float64Array;
  /** Pivots update it only for variables that can move; `dualsCurrent` says that all of it is freshly computed. */
  readonly reducedCost: Float64Array;
  dualsCurrent = false;
  /** Whether the values fit the basis, and the bounds too but for those in `touched`. Only a whole solve sets it. */
  valuesCurrent = false;
  private readonly touched: Int32Array;
  private readonly isTouched: Uint8Array;
  private touchedCount = 0;
  /** The updates of the basic values since they were last computed from the matrix. */
  drift: number = REAL_ZERO;
  /** Whether `factor` stands for `basic`. */
  factored = false;
  primalTolerance = Number.NaN;
  dualTolerance = Number.NaN;
  readonly factor: BasisFactor;
  /** The vectors of the pivot in hand: a row of B⁻¹, that row of the tableau, and the entering column of the tableau. */
  readonly inverseRow: IndexedVector;
  readonly pivotRow: PivotRow;
  readonly pivotColumn: IndexedVector;
  private readonly scratch: IndexedVector;

  /** Starts from the basis of logicals. */
  constructor(
    readonly program: ScaledProgram,
    private readonly monitor: Monitor,
  ) {
    const { rowCount, columnCount, variableCount } = program;
    this.cost = program.cost.slice();
    this.lower = program.lower.slice();
    this.upper = program.upper.slice();
    this.basic = new Int32Array(rowCount);
    this.positionOf = new Int32Array(variableCount).fill(-1);
    for (let row = 0; row < rowCount; row++) {
      this.basic[row] = columnCount + row;
      this.positionOf[columnCount + row] = row;
    }
    this.direction = new Int8Array(variableCount);
    this.nonbasicValue = new Float64Array(variableCount);
    this.basicValue = new Float64Array(rowCount);
    this.basicLower = new Float64Array(rowCount);
    this.basicUpper = new Float64Array(rowCount);
    this.reducedCost = new Float64Array(variableCount);
    this.touched = new Int32Array(variableCount);
    this.isTouched = new Uint8Array(variableCount);
    this.factor = new BasisFactor(program.matrix, this.basic);
    this.inverseRow = new IndexedVector(rowCount);
    this.pivotRow = new PivotRow(program);
    this.pivotColumn = new IndexedVector(rowCount);
    this.scratch = new IndexedVector(rowCount);
  }

  currentValue(variable: number): number {
    const position = this.positionOf[variable];
    return position < 0 ? this.nonbasicValue[variable] : this.basicValue[position];
  }

  /** Puts a nonbasic variable at the bound it can leave in direction `preferred`, or else at the bound it has. */
  place(variable: number, preferred: number): void {
    const lower = this.lower[variable];
    const upper = this.upper[variable];
    let direction = EITHER_WAY;
    let value = 0;
    if (lower > -Infinity && (preferred !== DOWN || upper === Infinity)) {
      direction = lower === upper ? STILL : UP;
      value = lower;
    } else if (upper < Infinity) {
      direction = lower === upper ? STILL : DOWN;
      value = upper;
    }
    this.direction[variable] = direction;
    this.nonbasicValue[variable] = value;
    this.pivotRow.include(variable, direction !== STILL);
  }

  /** Takes a variable's new bounds from the program. The next solve follows them. */
  touch(variable: number): void {
    this.lower[variable] = this.program.lower[variable];
    this.upper[variable] = this.program.upper[variable];
    if (this.isTouched[variable] === 0) this.touched[this.touchedCount++] = variable;
    this.isTouched[variable] = 1;
  }

  get isSettled(): boolean {
    return this.valuesCurrent && this.touchedCount === 0;
  }

  get hasDrifted(): boolean {
    return this.drift > MOST_DRIFT;
  }

  noteStep(step: number): void {
    this.drift += 1 + Math.abs(step) / LARGE_STEP;
  }

  hasCrossedBounds(): boolean {
    const { lower, upper, touched, valuesCurrent } = this;
    for (let k = 0, count = valuesCurrent ? this.touchedCount : lower.length; k < count; k++) {
      const variable = valuesCurrent ? touched[k] : k;
      if (!(upper[variable] - lower[variable] >= 0)) return true;
    }
    return false;
  }

  /** Brings the values up to date with the bounds: after a solve, at the cost of the changes alone. */
  followBounds(): void {
    const { touched, nonbasicValue, basicValue, factor, scratch } = this;
    if (!this.valuesCurrent) {
      this.applyBounds();
      this.computePrimal();
      return;
    }
    let largest = 0;
    while (this.touchedCount > 0) {
      const variable = touched[--this.touchedCount];
      const before = nonbasicValue[variable];
      this.isTouched[variable] = 0;
      this.applyBoundsOf(variable);
      if (nonbasicValue[variable] === before) continue;
      factor.addColumn(variable, nonbasicValue[variable] - before);
      largest = Math.max(largest, Math.abs(nonbasicValue[variable] - before));
    }
    if (largest > 0) {
      factor.solve(scratch, false);
      subtractDense(basicValue, 1, scratch.value);
      this.noteStep(largest);
    }
    if (this.hasDrifted) this.computePrimal();
  }

  /** Follows a change of any bounds. The basic values must be recomputed afterwards. */
  applyBounds(): void {
    for (let variable = 0; variable < this.lower.length; variable++) this.applyBoundsOf(variable);
    this.forgetTouched();
  }

  forgetTouched(): void {
    while (this.touchedCount > 0) this.isTouched[this.touched[--this.touchedCount]] = 0;
  }

  /** A variable that was fixed or free goes where its reduced cost is feasible. */
  private applyBoundsOf(variable: number): void {
    const position = this.positionOf[variable];
    const direction = this.direction[variable];
    if (position >= 0) {
      this.basicLower[position] = this.lower[variable];
      this.basicUpper[position] = this.upper[variable];
      this.pivotRow.include(variable, false);
    } else if (direction === UP || direction === DOWN) this.place(variable, direction);
    else this.place(variable, this.reducedCost[variable] < 0 ? DOWN : UP);
  }

  restoreCosts(): void {
    if (!this.costsChanged) return;
    this.cost.set(this.program.cost);
    this.costsChanged = false;
    this.dualsCurrent = false;
  }

  /** The basic values must be recomputed afterwards. */
  restoreBounds(): void {
    this.lower.set(this.program.lower);
    this.upper.set(this.program.upper);
    this.boundsChanged = false;
    this.applyBounds();
  }

  /** Changes a nonbasic cost so that the reduced cost becomes `reducedCost`. */
  shiftCost(variable: number, reducedCost: number): void {
    this.cost[variable] += reducedCost - this.reducedCost[variable];
    this.reducedCost[variable] = reducedCost;
    this.costsChanged = true;
  }

  /** A singular basis is repaired with logicals. Values must be recomputed afterwards. */
  factorize(): void {
    const { stats } = this.monitor;
    const started = performance.now();
    const removed = this.factor.factorize(this.monitor.isInterrupted);
    this.factored = true;
    stats.factorizations++;
    stats.factorizationSeconds += (performance.now() - started) / 1000;
    if (removed.length === 0) return;
    this.valuesCurrent = false;
    stats.repairs += removed.length;
    for (const variable of removed) {
      const position = this.positionOf[variable];
      const value = this.basicValue[position];
      this.positionOf[variable] = -1;
      this.place(variable, this.upper[variable] - value < value - this.lower[variable] ? DOWN : UP);
      this.makeBasic(this.basic[position], position);
    }
  }

  makeBasic(variable: number, position: number): void {
    this.basic[position] = variable;
    this.positionOf[variable] = position;
    this.basicLower[position] = this.lower[variable];
    this.basicUpper[position] = this.upper[variable];
    this.direction[variable] = STILL;
    this.nonbasicValue[variable] = 0;
    this.reducedCost[variable] = 0;
    this.pivotRow.include(variable, false);
    this.dualsCurrent = false;
  }

  computePrimal(): void {
    this.basicValue.fill(0);
    this.refinePrimal();
  }

  /** One step of iterative refinement on the basic values. Returns the largest correction. */
  refinePrimal(): number {
    const { factor, nonbasicValue, basic, basicValue, scratch } = this;
    for (let variable = 0; variable < nonbasicValue.length; variable++) {
      if (nonbasicValue[variable] !== 0) factor.addColumn(variable, nonbasicValue[variable]);
    }
    for (let position = 0; position < basic.length; position++) {
      if (basicValue[position] !== 0) factor.addColumn(basic[position], basicValue[position]);
    }
    factor.solve(scratch, false);
    this.drift = 0;
    const { index, value, count } = scratch;
    let largest = 0;
    for (let k = 0; k < count; k++) {
      const correction = value[index[k]];
      basicValue[index[k]] -= correction;
      if (Math.abs(correction) > largest) largest = Math.abs(correction);
    }
    return largest;
  }

  /** Returns the largest residual of the basic columns, whose reduced costs should be zero. */
  computeDuals(): number {
    const residual = this.priceAll(this.cost, this.reducedCost);
    this.dualsCurrent = true;
    return residual;
  }

  /** Writes the reduced costs that `cost` has in this basis. */
  priceAll(cost: Float64Array, reducedCost: Float64Array): number {
    const { factor, basic, scratch } = this;
    for (let position = 0; position < basic.length; position++) {
      if (cost[basic[position]] !== 0) factor.addAtPosition(position, cost[basic[position]]);
    }
    factor.solveTransposed(scratch, false);
    reducedCost.set(cost);
    this.pivotRow.subtractRows(reducedCost, scratch);
    let residual = 0;
    for (let position = 0; position < basic.length; position++) {
      residual = Math.max(residual, Math.abs(reducedCost[basic[position]]));
      reducedCost[basic[position]] = 0;
    }
    return residual;
  }

  objective(): number {
    const { cost, nonbasicValue, basic, basicValue } = this;
    let sum = 0;
    for (let variable = 0; variable < cost.length; variable++) sum += cost[variable] * nonbasicValue[variable];
    for (let position = 0; position < basic.length; position++) sum += cost[basic[position]] * basicValue[position];
    return sum;
  }

  /** Positive by as much as the basic variable is outside its bounds. */
  primalViolation(position: number): number {
    const value = this.basicValue[position];
    return Math.max(this.basicLower[position] - value, value - this.basicUpper[position]);
  }

  /** Positive by as much as moving the variable would gain. */
  dualViolation(variable: number): number {
    const direction = this.direction[variable];
    const reducedCost = this.reducedCost[variable];
    return direction === EITHER_WAY ? Math.abs(reducedCost) : -direction * reducedCost;
  }

  /** The largest `dualViolation`, or 0. */
  largestDualViolation(): number {
    const { direction, reducedCost } = this;
    let largest = 0;
    for (let variable = 0; variable < direction.length; variable++) {
      const way = direction[variable];
      if (way === EITHER_WAY) largest = Math.max(largest, Math.abs(reducedCost[variable]));
      else if (-way * reducedCost[variable] > largest) largest = -way * reducedCost[variable];
    }
    return largest;
  }

  isBoxed(variable: number): boolean {
    return this.upper[variable] - this.lower[variable] < Infinity;
  }

  computeInverseRow(position: number): void {
    this.factor.addAtPosition(position, 1);
    this.factor.solveTransposed(this.inverseRow, true);
  }

  computePivotColumn(variable: number): void {
    this.factor.addColumn(variable, 1);
    this.factor.solve(this.pivotColumn, true);
  }

  /**
   * Exchanges `entering` with the variable at `position`, which goes to the bound it can leave in direction `side`.
   * Updates the reduced costs and the factors from the pivot's vectors; the basic values are the caller's to update.
   */
  exchange(entering: number, position: number, side: number): void {
    const { reducedCost } = this;
    const pivot = this.pivotColumn.value[position];
    const step = reducedCost[entering] / pivot;
    if (step !== 0) this.pivotRow.subtractFrom(reducedCost, step);
    reducedCost[this.basic[position]] = -step;
    this.replaceBasic(entering, position, side);
  }

  /** As `exchange`, but it leaves the reduced costs alone, and so needs no pivot row. */
  replaceBasic(entering: number, position: number, side: number): void {
    const leaving = this.basic[position];
    this.positionOf[leaving] = -1;
    this.place(leaving, side);
    this.makeBasic(entering, position);
    this.factor.update(position, this.pivotColumn.value[position]);
  }
}

/** Whether a pivot computed from its row and from its column came out the same. */
export function pivotsAgree(fromRow: number, fromColumn: number, tolerance: number): boolean {
  return Math.abs(fromRow - fromColumn) < tolerance * Math.abs(fromColumn);
}

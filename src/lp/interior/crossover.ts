/**
 * Turns a nearly optimal interior point into a nearly optimal basis (Megiddo, 1991; Bixby and Saltzman, 1994).
 *
 * At the optimum each variable either rests on a bound or has a zero reduced cost. A basis asks for more: every basic
 * variable has a zero reduced cost, and every nonbasic one rests on a bound. So the method starts from a basis of
 * variables that are off their bounds, and "pushes" each offender to where it should be, moving the others so that
 * the point stays optimal. If one of them blocks the way, the two change places in the basis.
 */
import { pivotColumns } from "../../sparse/lu/independent-columns.ts";
import { type BasicSolution, DOWN, EITHER_WAY, pivotsAgree, STILL, UP } from "../simplex/basic-solution.ts";
import type { Iterate } from "./iterate.ts";
import type { StandardForm } from "./standard-form.ts";
import { subtractDots } from "./vectors.ts";

/** A smaller entry of the tableau blocks no push. The simplex method mends what that lets through. */
const SMALLEST_PIVOT = 1e-5;
/** How far a push may take a variable past its bound, or a reduced cost past zero, to find a larger pivot. */
const SLACK = 5e-8;
/** The starting basis is chosen among at most this many variables for each row. */
const CANDIDATES_PER_ROW = 1.5;
/** A smaller reduced cost needs no push. */
const NEGLIGIBLE_COST = 1e-11;
const PUSHES_BETWEEN_POLLS = 16;
const NO_BLOCKER = -1;

export interface PushCount {
  count: number;
  seconds: number;
}

export class Crossover {
  readonly dualPushes: PushCount = { count: 0, seconds: 0 };
  readonly primalPushes: PushCount = { count: 0, seconds: 0 };
  /** The point, by variable. */
  private readonly value: Float64Array;
  private readonly reducedCost: Float64Array;
  /** `UP` or `DOWN` for a variable on its lower or upper bound, `STILL` if it is fixed, `EITHER_WAY` if it is off both. */
  private readonly way: Int8Array;
  /** For a variable off its bounds: how sure that is. */
  private readonly freedom: Float64Array;

  constructor(
    private readonly solution: BasicSolution,
    private readonly interrupt: () => boolean,
  ) {
    const { variableCount } = solution.program;
    this.value = new Float64Array(variableCount);
    this.reducedCost = new Float64Array(variableCount);
    this.way = new Int8Array(variableCount);
    this.freedom = new Float64Array(variableCount);
  }

  /** Leaves the basis in the solution, whose values are not computed. An interruption leaves some basis there. */
  run(form: StandardForm, point: Iterate): void {
    this.classify(form, point);
    this.installBasis();
    this.timed(this.dualPushes, () => this.pushDuals());
    this.timed(this.primalPushes, () => this.pushPrimals());
    this.solution.dualsCurrent = false;
    this.solution.valuesCurrent = false;
  }

  private timed(pushes: PushCount, task: () => void): void {
    const started = performance.now();
    task();
    pushes.seconds += (performance.now() - started) / 1000;
  }

  /** Of each complementary pair, the smaller is taken for zero. */
  private classify(form: StandardForm, { x, y, z }: Iterate): void {
    const { value, reducedCost, way, freedom } = this;
    const { cost, matrix } = this.solution.program;
    const { origin, firstBounded, firstBoxed, range } = form;
    value.set(origin);
    reducedCost.set(cost);
    subtractDots(reducedCost, matrix, y);
    for (let column = 0; column < form.columnCount; column++) {
      const variable = form.variable[column];
      const sign = form.sign[column];
      const fromOrigin = column < firstBounded ? Infinity : x[column] / z[column];
      const fromRange = column < firstBoxed ? Infinity : x[column + range.length] / z[column + range.length];
      freedom[variable] = Math.min(fromOrigin, fromRange);
      if (freedom[variable] > 1) {
        way[variable] = EITHER_WAY;
        value[variable] += sign * x[column];
        reducedCost[variable] = 0;
        continue;
      }
      way[variable] = fromOrigin <= fromRange ? sign : DOWN;
      if (fromOrigin > fromRange) value[variable] = this.solution.upper[variable];
      if (way[variable] * reducedCost[variable] < 0) reducedCost[variable] = 0;
    }
  }

  /** As many independent variables that are off their bounds as there are, and logicals for the other rows. */
  private installBasis(): void {
    const { solution, way, freedom } = this;
    const { matrix, rowCount, columnCount, variableCount } = solution.program;
    let candidates = new Int32Array(variableCount).map((_, k) => k).filter((variable) => way[variable] === EITHER_WAY);
    const most = Math.floor(CANDIDATES_PER_ROW * rowCount);
    if (candidates.length > most) {
      const least = Float64Array.from(candidates, (variable) => freedom[variable]).sort()[candidates.length - most];
      candidates = candidates.filter((variable) => freedom[variable] >= least);
    }
    const chosen = pivotColumns(matrix, rowCount, candidates, this.interrupt);
    solution.positionOf.fill(-1);
    for (let row = 0; row < rowCount; row++) solution.makeBasic(chosen[row] < 0 ? columnCount + row : chosen[row], row);
    for (let variable = 0; variable < variableCount; variable++) {
      if (solution.positionOf[variable] < 0) solution.place(variable, way[variable]);
    }
    // The pushes must tell small entries of the tableau from round-off, so they need more accurate factors than usual.
    solution.factor.raiseThreshold();
    solution.factorize();
  }

  private pushDuals(): void {
    const { solution, reducedCost, dualPushes } = this;
    for (let position = solution.basic.length - 1; position >= 0; position--) {
      if (Math.abs(reducedCost[solution.basic[position]]) <= NEGLIGIBLE_COST) continue;
      if (dualPushes.count++ % PUSHES_BETWEEN_POLLS === 0 && this.interrupt()) return;
      if (solution.factor.wear >= 1) solution.factorize();
      if (this.pushDual(position)) continue;
      solution.factorize();
      this.pushDual(position);
    }
  }

  /** Moves the duals until the basic variable's reduced cost is zero. False if round-off spoilt the pivot. */
  private pushDual(position: number): boolean {
    const { solution, reducedCost, way } = this;
    const { pivotRow } = solution;
    const leaving = solution.basic[position];
    const whole = reducedCost[leaving];
    solution.computeInverseRow(position);
    pivotRow.compute(solution.inverseRow);
    const blocker = this.dualBlocker(whole);
    if (blocker === NO_BLOCKER) {
      pivotRow.subtractFrom(reducedCost, whole);
      reducedCost[leaving] = 0;
      return true;
    }
    const entering = pivotRow.variable[blocker];
    const pivot = pivotRow.value[blocker];
    solution.computePivotColumn(entering);
    if (!pivotsAgree(pivot, solution.pivotColumn.value[position], 1e-6)) return false;
    const ratio = reducedCost[entering] / pivot;
    const step = way[entering] !== EITHER_WAY && ratio * whole > 0 ? ratio : 0;
    if (step !== 0) pivotRow.subtractFrom(reducedCost, step);
    reducedCost[leaving] = whole - step;
    reducedCost[entering] = 0;
    solution.replaceBasic(entering, position, way[leaving]);
    return true;
  }

  /** The place in the pivot row of the variable that stops a step of `whole`, by Harris's two passes. */
  private dualBlocker(whole: number): number {
    const { reducedCost, way } = this;
    const { variable, value, count } = this.solution.pivotRow;
    const sign = Math.sign(whole);
    let limit = Math.abs(whole);
    let isBlocked = false;
    for (let k = 0; k < count; k++) {
      const entry = sign * value[k];
      const side = way[variable[k]] === EITHER_WAY ? Math.sign(entry) : way[variable[k]];
      const room = side * reducedCost[variable[k]];
      const rate = side * entry;
      if (room + SLACK >= limit * rate || rate <= SMALLEST_PIVOT) continue;
      limit = Math.max(0, room + SLACK) / rate;
      isBlocked = true;
    }
    if (!isBlocked) return NO_BLOCKER;
    let best = NO_BLOCKER;
    let largest = SMALLEST_PIVOT;
    for (let k = 0; k < count; k++) {
      if (Math.abs(value[k]) <= largest) continue;
      const entry = sign * value[k];
      const side = way[variable[k]] === EITHER_WAY ? Math.sign(entry) : way[variable[k]];
      if (side * entry <= 0 || side * reducedCost[variable[k]] > limit * side * entry) continue;
      largest = side * entry;
      best = k;
    }
    return best;
  }

  private pushPrimals(): void {
    const { solution, way, primalPushes } = this;
    for (let variable = 0; variable < way.length; variable++) {
      if (way[variable] !== EITHER_WAY || solution.positionOf[variable] >= 0) continue;
      if (primalPushes.count++ % PUSHES_BETWEEN_POLLS === 0 && this.interrupt()) return;
      if (solution.factor.wear >= 1) solution.factorize();
      this.pushPrimal(variable);
    }
  }

  /** Moves a nonbasic variable to its nearer bound, or to zero if it has none. */
  private pushPrimal(variable: number): void {
    const { solution, value } = this;
    const { lower, upper, basic, pivotColumn } = solution;
    solution.place(variable, value[variable] - lower[variable] <= upper[variable] - value[variable] ? UP : DOWN);
    const whole = solution.nonbasicValue[variable] - value[variable];
    solution.computePivotColumn(variable);
    const position = this.primalBlocker(whole);
    const sign = Math.sign(whole);
    const rate = position === NO_BLOCKER ? 0 : sign * pivotColumn.value[position];
    const step = position === NO_BLOCKER ? whole : (sign * Math.max(0, this.room(position, rate))) / Math.abs(rate);
    for (let k = 0; k < pivotColumn.count; k++) {
      value[basic[pivotColumn.index[k]]] -= step * pivotColumn.value[pivotColumn.index[k]];
    }
    value[variable] += step;
    if (position === NO_BLOCKER) return;
    this.way[basic[position]] = STILL;
    solution.computeInverseRow(position);
    solution.replaceBasic(variable, position, rate > 0 ? UP : DOWN);
  }

  /** How far the basic variable can go, falling at `rate`, before it meets a bound. */
  private room(position: number, rate: number): number {
    const { basic, basicLower, basicUpper } = this.solution;
    const value = this.value[basic[position]];
    return rate > 0 ? value - basicLower[position] : basicUpper[position] - value;
  }

  /** The position of the basic variable that stops a step of `whole`, by Harris's two passes. */
  private primalBlocker(whole: number): number {
    const { index, value, count } = this.solution.pivotColumn;
    const sign = Math.sign(whole);
    let limit = Math.abs(whole);
    for (let k = 0; k < count; k++) {
      const rate = sign * value[index[k]];
      if (Math.abs(rate) <= SMALLEST_PIVOT) continue;
      const room = Math.max(0, this.room(index[k], rate) + SLACK);
      if (room < limit * Math.abs(rate)) limit = room / Math.abs(rate);
    }
    if (limit === Math.abs(whole)) return NO_BLOCKER;
    let best = NO_BLOCKER;
    let largest = SMALLEST_PIVOT;
    for (let k = 0; k < count; k++) {
      const rate = sign * value[index[k]];
      if (Math.abs(rate) <= largest || this.room(index[k], rate) > limit * Math.abs(rate)) continue;
      largest = Math.abs(rate);
      best = index[k];
    }
    return best;
  }
}

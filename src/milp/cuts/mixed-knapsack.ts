import { objectList, realList } from "../../sparse/empty-lists.ts";
import { REAL_ZERO } from "../../sparse/real-zero.ts";
import { type Domain, LOWER } from "../node/domain.ts";
import type { LpRow } from "../node/lp-row.ts";
import type { Problem } from "../problem.ts";
import { distanceToWhole, TERM_ERROR, ZERO_TOLERANCE } from "../tolerances.ts";
import type { ClosestBounds } from "./closest-bounds.ts";
import { type CutPool, LEAST_EFFICACY } from "./cut-pool.ts";
import type { RowCombination } from "./row-combination.ts";
import { SparseSum } from "./sparse-sum.ts";

/** An integer is never measured from a bound further away than this, which would magnify the error in its weight. */
const FAR = 1e5;

/** The LP solution that is to be cut off. */
interface LpPoint {
  readonly values: Float64Array;
  readonly activities: Float64Array;
  readonly rows: readonly LpRow[];
}

/**
 * A row combination rewritten as `Σ weight[k] * y[k] <= capacity + s`, with whole `0 <= y[k] <= range[k]` and `s >= 0`
 * (Marchand and Wolsey 2001). Each `y` is a column's or row's distance from a global bound; `s` gathers the continuous
 * ones. A separator proposes inequalities in `y` and `s`, and the deepest is translated back into columns.
 */
export class MixedKnapsack {
  count = 0;
  weight: Float64Array = new Float64Array(0);
  range: Float64Array = new Float64Array(0);
  /** The LP's value of each `y`. */
  point: Float64Array = new Float64Array(0);
  capacity: number = REAL_ZERO;
  /** The LP's value of `s`, and the squared norm of the coefficients in it. */
  continuousValue: number = REAL_ZERO;
  continuousSquares: number = REAL_ZERO;
  /** Where a separator writes the coefficients of `y` before calling `propose`. */
  proposal: Float64Array = new Float64Array(0);
  work = 0;

  /** A column, or `columnCount` plus a row's position. */
  private variable: Int32Array = new Int32Array(0);
  /** `y = direction * (variable - origin)`. */
  private direction: Float64Array = new Float64Array(0);
  private origin: Float64Array = new Float64Array(0);
  /** `s = continuous · x + Σ slackWeights * activity(slackRows) + continuousConstant`. */
  private readonly continuous: SparseSum;
  private readonly slackRows: LpRow[] = objectList();
  private readonly slackWeights: number[] = realList();
  private continuousConstant: number = REAL_ZERO;
  private readonly integers: SparseSum;
  /** The deepest proposal so far: `best · variables <= bestUpper + bestScale * s`. */
  private best: Float64Array = new Float64Array(0);
  private bestUpper: number = REAL_ZERO;
  private bestScale: number = REAL_ZERO;
  private bestEfficacy: number = REAL_ZERO;

  constructor(
    private readonly problem: Problem,
    private readonly domain: Domain,
    private readonly bounds: ClosestBounds,
    private readonly lp: LpPoint,
  ) {
    this.continuous = new SparseSum(problem.columnCount);
    this.integers = new SparseSum(problem.columnCount);
  }

  get hasContinuous(): boolean {
    return this.continuousSquares > 0;
  }

  /** Reads `sign * combination <= 0`. False if it has a free variable, or no fractional one, and so gives no cut. */
  load(combination: RowCombination, sign: number): boolean {
    const { columns, rows, weights } = combination;
    this.reset(2 * columns.count + rows.length);
    this.work += columns.count + rows.length;
    for (let place = 0; place < columns.count; place++) {
      const column = columns.support[place];
      const coefficient = sign * columns.values[column];
      if (coefficient === 0) continue;
      if (this.problem.integer[column]) this.integers.add(column, coefficient);
      else if (!this.loadContinuous(column, coefficient)) return false;
    }
    for (let place = 0; place < rows.length; place++) this.loadSlack(rows[place], -sign * weights[place]);
    const { globalLower, globalUpper } = this.domain;
    for (let place = 0; place < this.integers.count; place++) {
      const column = this.integers.support[place];
      this.loadInteger(
        column,
        this.integers.values[column],
        globalLower[column],
        globalUpper[column],
        this.lp.values[column],
      );
    }
    if (!Number.isFinite(this.capacity)) return false;
    let isFractional = false;
    for (let item = 0; item < this.count; item++) {
      if (this.point[item] > FAR) return false;
      isFractional ||= distanceToWhole(this.point[item]) > 1e-5;
    }
    return isFractional;
  }

  /** Measures an item from its other bound, which must be finite. */
  complement(item: number): void {
    this.spend(this.weight[item] * this.range[item]);
    this.origin[item] += this.direction[item] * this.range[item];
    this.direction[item] = -this.direction[item];
    this.weight[item] = -this.weight[item];
    this.point[item] = this.range[item] - this.point[item];
  }

  /** Offers `proposal · y <= upper + scale * s`. */
  propose(upper: number, scale: number): void {
    const { proposal, point, count } = this;
    let violation = -upper - scale * this.continuousValue;
    let squares = scale * scale * this.continuousSquares;
    for (let item = 0; item < count; item++) {
      violation += proposal[item] * point[item];
      squares += proposal[item] * proposal[item];
    }
    const efficacy = violation / Math.sqrt(squares);
    if (!(efficacy > this.bestEfficacy)) return;
    this.bestEfficacy = efficacy;
    this.bestScale = scale;
    this.bestUpper = upper;
    for (let item = 0; item < count; item++) {
      this.best[item] = proposal[item] * this.direction[item];
      const constant = this.best[item] * this.origin[item];
      this.bestUpper += constant + TERM_ERROR * Math.abs(constant);
    }
  }

  /** Hands the deepest proposal since `load` to the pool. True if the pool takes it. */
  submit(pool: CutPool, mostEntries = Infinity): boolean {
    if (this.bestEfficacy <= LEAST_EFFICACY) return false;
    const { draft } = pool;
    const { continuous, bestScale } = this;
    for (let item = 0; item < this.count; item++) {
      if (this.best[item] === 0) continue;
      const position = this.variable[item] - this.problem.columnCount;
      if (position < 0) draft.add(this.variable[item], this.best[item]);
      else draft.addVector(this.lp.rows[position].index, this.lp.rows[position].value, this.best[item]);
    }
    for (let place = 0; place < continuous.count; place++) {
      draft.add(continuous.support[place], -bestScale * continuous.values[continuous.support[place]]);
    }
    this.slackRows.forEach((row, place) => {
      draft.addVector(row.index, row.value, -bestScale * this.slackWeights[place]);
    });
    return pool.addIfViolated(this.bestUpper + bestScale * this.continuousConstant, this.lp.values, mostEntries);
  }

  /** Moves a constant to the right side, erring on the loose side: far bounds cancel, and their round-off does not. */
  private spend(constant: number): void {
    this.capacity += TERM_ERROR * Math.abs(constant) - constant;
  }

  private reset(mostItems: number): void {
    if (mostItems > this.weight.length) {
      const array = (): Float64Array => new Float64Array(2 * mostItems);
      [this.weight, this.range, this.point, this.proposal] = [array(), array(), array(), array()];
      [this.direction, this.origin, this.best] = [array(), array(), array()];
      this.variable = new Int32Array(2 * mostItems);
    }
    this.count = this.capacity = this.continuousValue = this.continuousSquares = this.continuousConstant = 0;
    this.slackRows.length = this.slackWeights.length = 0;
    this.bestEfficacy = LEAST_EFFICACY;
    this.continuous.clear();
    this.integers.clear();
  }

  private loadContinuous(column: number, coefficient: number): boolean {
    const { globalLower, globalUpper } = this.domain;
    if (globalLower[column] === globalUpper[column]) {
      this.spend(coefficient * globalLower[column]);
      return true;
    }
    const bound = this.bounds.choose(column, coefficient);
    const distance = this.bounds.distance[bound];
    if (distance === Infinity) return false;
    const variable = this.bounds.substitute(bound, coefficient);
    const constant = variable ? variable.constant : ((bound & 1) === LOWER ? globalLower : globalUpper)[column];
    this.spend(coefficient * constant);
    if (variable) this.integers.add(variable.control, coefficient * variable.slope);
    // What is left is `coefficient * (column - its bound)`. If that is never negative it is dropped, else it joins s.
    if ((bound & 1) === LOWER ? coefficient > 0 : coefficient < 0) return true;
    this.continuous.add(column, -coefficient);
    if (variable) this.continuous.add(variable.control, coefficient * variable.slope);
    this.noteContinuous(coefficient, constant, distance);
    return true;
  }

  private loadSlack(row: LpRow, coefficient: number): void {
    const activity = this.lp.activities[row.position];
    if (row.integral) {
      const [lower, upper] = [Math.ceil(row.lower - 1e-6), Math.floor(row.upper + 1e-6)];
      this.loadInteger(this.problem.columnCount + row.position, coefficient, lower, upper, activity);
      return;
    }
    const fromLower = activity - row.lower <= row.upper - activity;
    const constant = fromLower ? row.lower : row.upper;
    this.spend(coefficient * constant);
    if (row.lower === row.upper || (fromLower ? coefficient > 0 : coefficient < 0)) return;
    this.slackRows.push(row);
    this.slackWeights.push(-coefficient);
    this.noteContinuous(coefficient * row.norm, constant / row.norm, Math.abs(activity - constant) / row.norm);
  }

  private noteContinuous(coefficient: number, constant: number, distance: number): void {
    this.continuousConstant += coefficient * constant + TERM_ERROR * Math.abs(coefficient * constant);
    this.continuousValue += Math.abs(coefficient) * distance;
    this.continuousSquares += coefficient * coefficient;
  }

  private loadInteger(variable: number, coefficient: number, lower: number, upper: number, value: number): void {
    if (coefficient === 0) return;
    const negligible = Math.abs(coefficient) * (upper - lower) < ZERO_TOLERANCE;
    const fromLower = negligible ? coefficient > 0 : value - lower <= upper - value;
    const origin = fromLower ? lower : upper;
    this.spend(coefficient * origin);
    if (negligible) return;
    const item = this.count++;
    const direction = fromLower ? 1 : -1;
    this.variable[item] = variable;
    this.direction[item] = direction;
    this.origin[item] = origin;
    this.weight[item] = direction * coefficient;
    this.range[item] = upper - lower > FAR ? Infinity : upper - lower;
    this.point[item] = Math.max(0, direction * (value - origin));
  }
}

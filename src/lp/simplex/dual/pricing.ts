import { IndexedVector } from "../../../sparse/indexed-vector.ts";
import { subtractDense } from "../../../sparse/lu/kernels.ts";
import { REAL_ZERO } from "../../../sparse/real-zero.ts";
import type { BasicSolution } from "../basic-solution.ts";
import type { Settings } from "../options.ts";

const SMALLEST_WEIGHT = 1e-4;
/** A row whose stored weight is below this share of its true one was chosen on false merit. */
const TRUSTED_SHARE = 0.25;
const DEVEX_DRIFT = 9;
/** A move of more than this share of the basic values abandons the list of candidates for a full scan. */
const DENSE_MOVE = 0.15;
/** A list of candidates longer than this is cut to about one in `SAMPLE_SIZE`. */
const LONG_LIST = 200;
const SAMPLE_SIZE = 8;

/**
 * Chooses the leaving row: the largest squared violation over a weight. The weight is the squared norm of the row of
 * B⁻¹ (dual steepest edge, Forrest and Goldfarb 1992), its Devex estimate (Harris 1973), or one (Dantzig).
 */
export class DualPricing {
  /** By position, and kept from one solve to the next. Infinite for a position set aside until the next `reset`. */
  readonly weight: Float64Array;
  /** While `listCurrent`, holds every position whose merit is above `unlistedMerit`, and some others. */
  private readonly candidates: Int32Array;
  private readonly listed: Uint8Array;
  private candidateCount = 0;
  private listCurrent = false;
  private unlistedMerit: number = REAL_ZERO;
  anySetAside = false;
  private readonly steepestEdge: boolean;
  /** The Devex reference framework, by variable; empty under other rules. */
  private readonly reference: Uint8Array;
  /** B⁻¹ times the row of B⁻¹. */
  private readonly products: IndexedVector;

  constructor(
    private readonly solution: BasicSolution,
    rule: Settings["pricing"],
  ) {
    const { rowCount, columnCount, variableCount } = solution.program;
    this.weight = new Float64Array(rowCount).fill(1);
    this.candidates = new Int32Array(rowCount + 1);
    this.listed = new Uint8Array(rowCount);
    this.steepestEdge = rule === "steepest-edge";
    this.reference = new Uint8Array(rule === "devex" ? variableCount : 0).fill(1, columnCount);
    this.products = new IndexedVector(rowCount);
  }

  /** Follows a recomputation of the basic values. */
  reset(): void {
    const { weight } = this;
    this.listCurrent = false;
    if (!this.anySetAside) return;
    for (let position = 0; position < weight.length; position++)
      if (weight[position] === Infinity) weight[position] = 1;
    this.anySetAside = false;
  }

  setAside(position: number): void {
    this.weight[position] = Infinity;
    this.anySetAside = true;
  }

  /** Subtracts `step` times `column` from the basic values. Those at its nonzeros may change again before `choose`. */
  moveBasics(column: IndexedVector, step: number): void {
    const { candidates, listed } = this;
    const { basicValue } = this.solution;
    const { index, value, count } = column;
    if (count > DENSE_MOVE * basicValue.length) {
      subtractDense(basicValue, step, value);
      this.listCurrent = false;
      return;
    }
    if (!this.listCurrent) this.listViolations();
    let candidateCount = this.candidateCount;
    for (let k = 0; k < count; k++) {
      const position = index[k];
      basicValue[position] -= step * value[position];
      candidates[candidateCount] = position;
      candidateCount += 1 - listed[position];
      listed[position] = 1;
    }
    this.candidateCount = candidateCount;
  }

  private listViolations(): void {
    const { candidates, listed } = this;
    const { basicValue, basicLower, basicUpper, primalTolerance } = this.solution;
    let count = 0;
    for (let position = 0; position < basicValue.length; position++) {
      const value = basicValue[position];
      const violated =
        +(basicLower[position] - value > primalTolerance) | +(value - basicUpper[position] > primalTolerance);
      candidates[count] = position;
      listed[position] = violated;
      count += violated;
    }
    this.candidateCount = count;
    this.listCurrent = true;
    this.unlistedMerit = 0;
  }

  /** Returns the leaving position and leaves its row of B⁻¹ in the solution; -1 if no bound is violated. */
  choose(): number {
    const { solution, weight } = this;
    for (;;) {
      const position = this.listCurrent ? this.bestListed() : this.bestOfAll();
      if (position < 0) return position;
      solution.computeInverseRow(position);
      if (!this.steepestEdge) return position;
      const stored = weight[position];
      weight[position] = solution.inverseRow.squaredNorm();
      if (!(stored < TRUSTED_SHARE * weight[position])) return position;
    }
  }

  private bestOfAll(): number {
    const { weight } = this;
    const { basicValue, basicLower, basicUpper, primalTolerance } = this.solution;
    let best = -1;
    let bestMerit = 0;
    for (let position = 0; position < weight.length; position++) {
      const below = basicLower[position] - basicValue[position];
      const above = basicValue[position] - basicUpper[position];
      // Signed squares make the test fail nearly always, so that it is predicted well.
      const needed = bestMerit * weight[position];
      if (!(below * Math.abs(below) > needed || above * Math.abs(above) > needed)) continue;
      const violation = Math.max(below, above);
      if (violation <= primalTolerance) continue;
      bestMerit = (violation * violation) / weight[position];
      best = position;
    }
    return best;
  }

  /** Also drops the candidates that are no longer violated. */
  private bestListed(): number {
    const { weight, candidates, listed, candidateCount } = this;
    const { basicValue, basicLower, basicUpper, primalTolerance } = this.solution;
    let kept = 0;
    let best = -1;
    let bestMerit = 0;
    for (let k = 0; k < candidateCount; k++) {
      const position = candidates[k];
      const below = basicLower[position] - basicValue[position];
      const above = basicValue[position] - basicUpper[position];
      const violated = +(below > primalTolerance) | +(above > primalTolerance);
      candidates[kept] = position;
      listed[position] = violated;
      kept += violated;
      const needed = bestMerit * weight[position];
      if (!(below * Math.abs(below) > needed || above * Math.abs(above) > needed) || violated === 0) continue;
      bestMerit = this.merit(position);
      best = position;
    }
    this.candidateCount = kept;
    if (bestMerit < this.unlistedMerit) {
      this.listViolations();
      return this.bestListed();
    }
    if (kept > LONG_LIST) this.shortenList(best);
    return best;
  }

  private merit(position: number): number {
    const violation = this.solution.primalViolation(position);
    return (violation * violation) / this.weight[position];
  }

  /** Keeps `best`, the candidates that beat an evenly spaced sample, and some that tie with it. */
  private shortenList(best: number): void {
    const { candidates, listed, candidateCount } = this;
    let least = this.unlistedMerit;
    for (let k = 0; k < SAMPLE_SIZE; k++) {
      least = Math.max(least, this.merit(candidates[Math.floor((k * candidateCount) / SAMPLE_SIZE)]));
    }
    let kept = 0;
    for (let k = 0; k < candidateCount; k++) {
      const position = candidates[k];
      const merit = this.merit(position);
      if (merit > least || (merit === least && 2 * kept < LONG_LIST) || position === best)
        candidates[kept++] = position;
      else listed[position] = 0;
    }
    this.candidateCount = kept;
    this.unlistedMerit = least;
  }

  /** Call with the pivot's three vectors computed, before the exchange. */
  updateWeights(position: number): void {
    if (this.steepestEdge) this.updateSteepestEdge(position);
    else if (this.reference.length > 0) this.updateDevex(position);
  }

  private updateSteepestEdge(leaving: number): void {
    const { weight, products } = this;
    const { factor, inverseRow, pivotColumn } = this.solution;
    factor.addVector(inverseRow);
    factor.solve(products, false);
    const { index, value, count } = pivotColumn;
    const product = products.value;
    const pivot = value[leaving];
    const pivotWeight = weight[leaving] / (pivot * pivot);
    const crossFactor = 2 / pivot;
    for (let k = 0; k < count; k++) {
      const position = index[k];
      const entry = value[position];
      const updated = weight[position] + entry * (entry * pivotWeight - crossFactor * product[position]);
      weight[position] = Math.max(updated, SMALLEST_WEIGHT);
    }
    weight[leaving] = Math.max(pivotWeight, SMALLEST_WEIGHT);
  }

  private updateDevex(leaving: number): void {
    const { weight, reference } = this;
    const { pivotRow, pivotColumn, basic } = this.solution;
    let exact = reference[basic[leaving]];
    for (let k = 0; k < pivotRow.count; k++) exact += reference[pivotRow.variable[k]] * pivotRow.value[k] ** 2;
    exact = Math.max(1, exact);
    if (weight[leaving] > DEVEX_DRIFT * exact) {
      weight.fill(1);
      reference.fill(0);
      for (const variable of basic) reference[variable] = 1;
      return;
    }
    const { index, value, count } = pivotColumn;
    const pivotWeight = exact / value[leaving] ** 2;
    for (let k = 0; k < count; k++) weight[index[k]] = Math.max(weight[index[k]], pivotWeight * value[index[k]] ** 2);
    weight[leaving] = Math.max(1, pivotWeight);
  }
}

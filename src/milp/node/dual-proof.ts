import { REAL_ZERO } from "../../sparse/real-zero.ts";
import type { Problem } from "../problem.ts";
import { ROUND_OFF } from "../tolerances.ts";
import type { Domain } from "./domain.ts";
import type { LpRow } from "./lp-row.ts";

/** On a column with no bound to charge it to, a reduced cost this small is the simplex's own tolerance. */
const UNBOUNDED_DUAL_TOLERANCE = 1e-6;

/**
 * The inequality `objective >= constant + coefficients · x`, which holds for any row multipliers at all (Neumaier and
 * Shcherbina 2004). Nodes are pruned on it, never on the simplex's word. For a Farkas ray the objective is zero.
 */
export class DualProof {
  readonly coefficients: Float64Array;
  constant: number = REAL_ZERO;
  /** Its least right side within the node's bounds. */
  bound = -Infinity;
  /** What round-off may have added to `bound`. */
  error: number = REAL_ZERO;

  constructor(
    private readonly problem: Problem,
    private readonly domain: Domain,
  ) {
    this.coefficients = new Float64Array(problem.columnCount);
  }

  /** `values` is the LP's point, and `cost` the objective that the duals belong to. */
  fromDuals(rows: readonly LpRow[], duals: Float64Array, values: Float64Array, cost: Float64Array): void {
    this.coefficients.set(cost);
    this.constant = cost === this.problem.cost ? this.problem.offset : 0;
    const largest = this.combine(rows, duals, 1);
    this.evaluate(values, UNBOUNDED_DUAL_TOLERANCE + ROUND_OFF * largest);
  }

  /** True if the ray shows that the node has no point. */
  fromRay(rows: readonly LpRow[], ray: Float64Array, values: Float64Array): boolean {
    let largest = 0;
    for (let row = 0; row < rows.length; row++) largest = Math.max(largest, Math.abs(ray[row]) * (rows[row].norm || 1));
    this.coefficients.fill(0);
    this.constant = 0;
    this.combine(rows, ray, 1 / largest);
    this.evaluate(values, 1e-11);
    return this.bound > this.error;
  }

  /** Returns the size of the largest row that was added. */
  private combine(rows: readonly LpRow[], multipliers: Float64Array, scale: number): number {
    let largest = 0;
    const { coefficients } = this;
    let magnitude = 0;
    for (let row = 0; row < rows.length; row++) {
      if (multipliers[row] === 0) continue;
      const multiplier = multipliers[row] * scale;
      const { index, value, lower, upper } = rows[row];
      const term = multiplier * (multiplier > 0 ? lower : upper);
      if (term === -Infinity) continue;
      this.constant += term;
      magnitude += Math.abs(term);
      for (let entry = 0; entry < index.length; entry++) coefficients[index[entry]] -= multiplier * value[entry];
      largest = Math.max(largest, Math.abs(multiplier) * rows[row].norm);
    }
    this.error = ROUND_OFF * magnitude;
    return largest;
  }

  private evaluate(values: Float64Array, negligible: number): void {
    const { coefficients } = this;
    const { lower, upper } = this.domain;
    let least = 0;
    let magnitude = 0;
    for (let column = 0; column < coefficients.length; column++) {
      const coefficient = coefficients[column];
      if (coefficient === 0) continue;
      const bound = coefficient > 0 ? lower[column] : upper[column];
      if (Math.abs(bound) > 1e9 && Math.abs(coefficient) <= negligible) {
        this.constant += coefficient * values[column];
        coefficients[column] = 0;
        continue;
      }
      least += coefficient * bound;
      magnitude += Math.abs(coefficient * bound);
    }
    this.error += ROUND_OFF * magnitude;
    this.bound = Number.isNaN(least + this.constant) ? -Infinity : least + this.constant;
  }
}

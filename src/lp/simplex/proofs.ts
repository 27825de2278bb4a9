import type { BasicSolution } from "./basic-solution.ts";

/** Entries of a ray below this share of its largest are rounding noise. */
export const RAY_NOISE = 1e-12;
const STRAY_SHARE = 1e-9;
/** A sum this small beside its terms is zero: if a bound multiplies it, and if none does. */
const ROUND_OFF = 1e-14;
const CANCELLATION = 1e-10;

/** Any multipliers may make a proof, so small ones that press on a missing side of their row are left out. */
function dropStrayMultipliers({ inverseRow, program }: BasicSolution, sign: number): void {
  const { index, value, count } = inverseRow;
  const small = STRAY_SHARE * Math.sqrt(inverseRow.squaredNorm());
  for (let k = 0; k < count; k++) {
    const row = index[k];
    const side = (sign * value[row] > 0 ? program.lower : program.upper)[program.columnCount + row];
    if (Math.abs(value[row]) < small && Math.abs(side) === Infinity) value[row] = 0;
  }
}

/**
 * Whether `sign` times the solution's row of B⁻¹ proves the program infeasible: the rows so combined say that a sum
 * is zero, and the bounds that it is positive. It reads only the matrix and the bounds, so it holds even where the
 * factors are inaccurate. Removes the noise from that row. Coefficients up to `negligible` need no bound.
 */
export function provesInfeasible(solution: BasicSolution, sign: number, negligible: number): boolean {
  const { matrix, lower, upper, variableCount } = solution.program;
  const { start, index, value } = matrix;
  const multiplier = solution.inverseRow.value;
  solution.inverseRow.dropBelow(RAY_NOISE);
  dropStrayMultipliers(solution, sign);
  let least = 0;
  let magnitude = 0;
  for (let variable = 0, k = 0; variable < variableCount; variable++) {
    let sum = 0;
    let terms = 0;
    for (const last = start[variable + 1]; k < last; k++) {
      const term = value[k] * multiplier[index[k]];
      sum += term;
      terms += Math.abs(term);
    }
    if (Math.abs(sum) <= ROUND_OFF * terms) continue;
    const bound = sign * sum > 0 ? lower[variable] : upper[variable];
    if (Math.abs(bound) < Infinity) {
      least += sign * sum * bound;
      magnitude += Math.abs(sum * bound);
    } else if (Math.abs(sum) > CANCELLATION * terms && Math.abs(sum) > negligible) return false;
  }
  return least > 0.1 * solution.primalTolerance + ROUND_OFF * magnitude;
}

/**
 * The lower bound on the optimum that the basis gives under the program's own costs, whatever the perturbation;
 * -Infinity if it gives none. `scratch` has one entry for each variable.
 */
export function dualBound(solution: BasicSolution, scratch: Float64Array): number {
  const { cost, lower, upper } = solution.program;
  if (!solution.costsChanged && !solution.dualsCurrent) solution.computeDuals();
  if (solution.costsChanged) solution.priceAll(cost, scratch);
  const reducedCosts = solution.costsChanged ? scratch : solution.reducedCost;
  let sum = 0;
  for (let variable = 0; variable < cost.length; variable++) {
    const reducedCost = reducedCosts[variable];
    if (reducedCost === 0) continue;
    const bound = reducedCost > 0 ? lower[variable] : upper[variable];
    if (Math.abs(bound) < Infinity) sum += reducedCost * bound;
    else if (Math.abs(reducedCost) > solution.dualTolerance) return -Infinity;
    else sum += reducedCost * solution.nonbasicValue[variable];
  }
  return sum;
}

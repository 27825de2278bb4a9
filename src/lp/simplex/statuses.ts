import { AT_LOWER, AT_UPPER, AT_ZERO, BASIC, type Basis } from "../model.ts";
import { type BasicSolution, DOWN, STILL, UP } from "./basic-solution.ts";

/** The basis in the caller's terms. A fixed variable is at the bound its reduced cost presses on. */
export function readBasis(solution: BasicSolution): Basis {
  const { positionOf, direction, reducedCost, lower, upper } = solution;
  const { columnCount, variableCount } = solution.program;
  const status = new Uint8Array(variableCount);
  for (let variable = 0; variable < variableCount; variable++) {
    const hasLower = lower[variable] > -Infinity;
    const hasUpper = upper[variable] < Infinity;
    if (positionOf[variable] >= 0) status[variable] = BASIC;
    else if (!hasLower && !hasUpper) status[variable] = AT_ZERO;
    else {
      const prefersUpper = direction[variable] === STILL ? reducedCost[variable] < 0 : direction[variable] === DOWN;
      const atUpper = hasUpper && (prefersUpper || !hasLower);
      // A logical is minus its row's activity.
      status[variable] = atUpper === variable < columnCount ? AT_UPPER : AT_LOWER;
    }
  }
  return { columnStatus: status.subarray(0, columnCount), rowStatus: status.subarray(columnCount) };
}

/**
 * Installs a basis. Variables that stay basic keep their positions and so their pricing weights; the others get a
 * weight of one. Missing columns are nonbasic and missing rows basic. Surplus basic variables are left out and a
 * shortfall is filled with logicals; if that makes the basis singular, the next factorisation repairs it.
 */
export function writeBasis(solution: BasicSolution, weight: Float64Array, basis: Basis): void {
  const { basic, positionOf, direction } = solution;
  const { columnCount, variableCount } = solution.program;
  const { columnStatus, rowStatus } = basis;
  solution.valuesCurrent = false;
  const arriving: number[] = [];
  const vacant: number[] = [];
  for (let variable = variableCount - 1; variable >= 0; variable--) {
    const isColumn = variable < columnCount;
    const row = variable - columnCount;
    let status = isColumn ? AT_LOWER : BASIC;
    if (isColumn ? variable < columnStatus.length : row < rowStatus.length) {
      status = isColumn ? columnStatus[variable] : rowStatus[row];
    }
    if (status === BASIC) {
      if (positionOf[variable] < 0) arriving.push(variable);
      continue;
    }
    if (positionOf[variable] >= 0) vacant.push(positionOf[variable]);
    positionOf[variable] = -1;
    if (solution.lower[variable] === solution.upper[variable]) direction[variable] = STILL;
    else direction[variable] = (status === AT_UPPER) === isColumn ? DOWN : UP;
  }
  if (vacant.length > 0) solution.factored = false;
  let logical = variableCount - 1;
  for (let k = 0; k < vacant.length; k++) {
    if (k >= arriving.length) while (positionOf[logical] >= 0) logical--;
    const variable = k < arriving.length ? arriving[k] : logical;
    if (basic[vacant[k]] !== variable) weight[vacant[k]] = 1;
    solution.makeBasic(variable, vacant[k]);
  }
}

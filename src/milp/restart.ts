import type { IntegerProgram } from "../lp/presolve/presolve.ts";
import { transpose } from "../sparse/matrix.ts";
import type { LpRow } from "./node/lp-row.ts";
import type { Equivalence } from "./reduce/probing.ts";
import type { Workspace } from "./workspace.ts";

/** The share of the integer columns that the global bounds have fixed. */
export function fixedShare({ problem, domain }: Pick<Workspace, "problem" | "domain">): number {
  let fixed = 0;
  for (const column of problem.integerColumns) if (domain.globalLower[column] === domain.globalUpper[column]) fixed++;
  return fixed / Math.max(1, problem.integerColumns.length);
}

/** The problem within the domain's current bounds, with a row for each equivalence so that presolve can substitute it. */
export function narrowedProgram(
  { problem, domain }: Pick<Workspace, "problem" | "domain">,
  equivalences: readonly Equivalence[] = [],
): IntegerProgram {
  const { rows, rowCount, columnCount, integer } = problem;
  const entries = rows.start[rowCount];
  const start = new Int32Array(rowCount + equivalences.length + 1);
  const index = new Int32Array(entries + 2 * equivalences.length);
  const value = new Float64Array(index.length);
  start.set(rows.start);
  index.set(rows.index.subarray(0, entries));
  value.set(rows.value.subarray(0, entries));
  equivalences.forEach(({ column, control, slope }, place) => {
    index.set([column, control], entries + 2 * place);
    value.set([1, -slope], entries + 2 * place);
    start[rowCount + place + 1] = entries + 2 * place + 2;
  });
  const constants = equivalences.map(({ constant }) => constant);
  // A continuous bound that propagation found would be found again, and meanwhile it hinders presolve's dual arguments.
  const keep = (bounds: Float64Array, old: Float64Array): Float64Array =>
    bounds.map((bound, column) => (integer[column] || domain.isFixed(column) ? bound : old[column]));
  return {
    ...problem,
    columnLower: keep(domain.lower, problem.columnLower),
    columnUpper: keep(domain.upper, problem.columnUpper),
    rowLower: Float64Array.from([...problem.rowLower, ...constants]),
    rowUpper: Float64Array.from([...problem.rowUpper, ...constants]),
    matrix: transpose({ start, index, value }, columnCount),
  };
}

/** What a search can learn from another whose problem it has narrowed. */
export type Predecessor = Pick<Workspace, "problem" | "domain" | "pseudocosts"> & { readonly cuts: readonly LpRow[] };

/** Hands the next stage the pseudocosts, and the cuts with each substituted column at its weakest bound. */
export function carryOver(from: Predecessor, to: Workspace): void {
  const { previousColumns, fixedValues } = to.stage;
  to.pseudocosts.inherit(from.pseudocosts, previousColumns);
  const nextColumns = new Int32Array(from.problem.columnCount).fill(-1);
  for (let column = 0; column < previousColumns.length; column++) nextColumns[previousColumns[column]] = column;
  const { lower, upper } = from.domain;
  const cuts = from.cuts.flatMap(({ index, value, upper: side }) => {
    let limit = side;
    for (let entry = 0; entry < index.length; entry++) {
      const column = index[entry];
      if (nextColumns[column] >= 0) to.pool.draft.add(nextColumns[column], value[entry]);
      else if (!Number.isNaN(fixedValues[column])) limit -= value[entry] * fixedValues[column];
      else limit -= value[entry] * (value[entry] > 0 ? lower : upper)[column];
    }
    return to.pool.add(limit) ?? [];
  });
  to.lp.addCuts(cuts);
}

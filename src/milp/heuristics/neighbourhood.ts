import type { IntegerProgram } from "../../lp/presolve/presolve.ts";
import { DECIDED, LOWER, UPPER } from "../node/domain.ts";
import { fixingWork } from "../problem.ts";
import { narrowedProgram, type Predecessor } from "../restart.ts";
import { distanceToWhole, INTEGER_TOLERANCE } from "../tolerances.ts";
import type { Workspace } from "../workspace.ts";

export interface NestedRequest {
  readonly program: IntegerProgram;
  /** Only solutions below this are wanted. */
  readonly target: number;
  readonly nodeLimit: number;
  readonly mostEffort?: number;
  readonly parent?: Predecessor;
}

export interface NestedAnswer {
  readonly values?: Float64Array;
  /** True if the neighbourhood was searched to the end. */
  readonly isExhausted: boolean;
  /** In iterations of an LP as large as the requested program's. */
  readonly effort: number;
}

/** A short search of a smaller MILP, by this same solver. */
export type NestedSearch = (request: NestedRequest) => NestedAnswer;

const LEAST_FIXED_SHARE = 0.3;
const MOST_CONTRADICTIONS = 10;
/** The search has little time for cuts of its own, so it starts with the binding ones of up to this many entries. */
const LONGEST_CUT = 200;

/**
 * Searches the MILP that is left when many integer columns are fixed: RENS (Berthold 2014) fixes those that are whole in
 * the LP's point, RINS (Danna, Rothberg and Le Pape 2005) those on which it agrees with the incumbent. The dearest by
 * reduced cost go first, up to a share that falls when a neighbourhood proves barren and rises when it proves too large.
 */
export class Neighbourhood {
  private share = 0.75;

  constructor(
    private readonly name: "rens" | "rins",
    private readonly nestedSearch: NestedSearch,
  ) {}

  /** Leaves the domain with the neighbourhood's bounds. True if it improves the incumbent. */
  search(workspace: Workspace, limits: Pick<NestedRequest, "nodeLimit" | "mostEffort">): boolean {
    const { lp, incumbent } = workspace;
    const cuts = lp.cuts.filter(({ position, index }) => lp.duals[position] !== 0 && index.length <= LONGEST_CUT);
    if (!this.restrict(workspace)) return false;
    const program = narrowedProgram(workspace);
    const answer = this.nestedSearch({ program, target: incumbent.target, parent: { ...workspace, cuts }, ...limits });
    lp.effort += answer.effort;
    if (!answer.isExhausted) this.share = 1 - 0.6 * (1 - this.share);
    else if (!answer.values) this.share = Math.max(LEAST_FIXED_SHARE + 0.1, 1 - 1.3 * (1 - this.share));
    return answer.values !== undefined && incumbent.improve(answer.values, this.name);
  }

  private restrict({ problem, domain, lp, incumbent, propagate, settings }: Workspace): boolean {
    const { values } = lp;
    const reference = this.name === "rins" ? incumbent.guide : values;
    if (reference === undefined) return false;
    const open = problem.integerColumns.filter((column) => domain.globalLower[column] < domain.globalUpper[column]);
    const isAgreed = (column: number): boolean =>
      Math.abs(values[column] - Math.round(reference[column])) <= INTEGER_TOLERANCE;
    // Agreed columns by falling reduced cost; then, if they are too few, the others by rising distance.
    const priority = new Float64Array(problem.columnCount);
    for (const column of open) {
      const distance = Math.abs(values[column] - Math.round(reference[column]));
      const merit = isAgreed(column) ? Math.abs(lp.proof.coefficients[column]) + 1e-7 : -distance;
      priority[column] = merit * (1 + 0.3 * settings.random());
    }
    let fixed = open.filter((column) => domain.isFixed(column)).length;
    let contradictions = 0;
    const lastWork = domain.work + fixingWork(problem);
    const wanted = Math.max(this.share * open.length, open.length - 2000);
    for (const column of open.slice().sort((a, b) => priority[b] - priority[a])) {
      if (fixed >= wanted || contradictions > MOST_CONTRADICTIONS || domain.work > lastWork) break;
      const value = Math.round(reference[column]);
      if (domain.isFixed(column) || value < domain.lower[column] || value > domain.upper[column]) continue;
      const trailSize = domain.size;
      domain.fix(column, value);
      if (!propagate()) {
        domain.backtrack(trailSize);
        contradictions++;
      }
      for (let place = trailSize; place < domain.size; place++) {
        const other = domain.changedBound[place] >> 1;
        if (!problem.integer[other] || !domain.isFixed(other) || Number.isNaN(priority[other])) continue;
        priority[other] = Number.NaN;
        fixed++;
      }
    }
    for (const column of this.name === "rens" ? open : []) {
      if (distanceToWhole(values[column]) <= INTEGER_TOLERANCE) continue;
      domain.tighten(column, LOWER, Math.min(Math.floor(values[column]), domain.upper[column]), DECIDED);
      domain.tighten(column, UPPER, Math.max(Math.ceil(values[column]), domain.lower[column]), DECIDED);
    }
    return fixed >= LEAST_FIXED_SHARE * open.length;
  }
}

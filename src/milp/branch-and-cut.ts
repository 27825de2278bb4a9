import { Recorder } from "../bnb/recorder.ts";
import { type SearchResult, type SearchSettings, search } from "../bnb/search.ts";
import type { NestedAnswer, NestedRequest } from "./heuristics/neighbourhood.ts";
import { type Hints, MilpRelaxation } from "./milp-relaxation.ts";
import { iterationSize, type Problem, toProblem } from "./problem.ts";
import type { Settings } from "./settings.ts";

/** What presolving a neighbourhood and setting it up costs: in iterations, and in passes over its matrix. */
const SETUP_EFFORT = 300;
const SETUP_PASSES = 20;

export type MilpSearch = SearchResult<Float64Array> &
  Readonly<Pick<MilpRelaxation, "hasUnboundedRoot" | "effort" | "wasRecalled">>;

/** Runs the search on a problem. */
export function branchAndCut(
  problem: Problem,
  settings: Settings,
  searchSettings: SearchSettings<Float64Array>,
  hints?: Hints,
): MilpSearch {
  const relaxation = new MilpRelaxation(problem, settings, (request) => searchNested(request, settings), hints);
  const result = search(relaxation, { ...searchSettings, gap: settings.gap, clock: settings.clock });
  const { hasUnboundedRoot, effort, wasRecalled } = relaxation;
  return { ...result, hasUnboundedRoot, effort, wasRecalled };
}

/** A heuristic's short search. Its iterations count towards the solve's; its nodes and techniques do not. */
export function searchNested(
  { program, target, nodeLimit, mostEffort, parent }: NestedRequest,
  outer: Settings,
): NestedAnswer {
  const settings: Settings = {
    ...outer,
    uses: { ...outer.uses, obbt: false, "zero-half": false },
    branching: "reliability",
    plugins: {},
    gap: Math.max(outer.gap, 1e-4),
    isNested: true,
    recorder: new Recorder(),
  };
  const rival = target < Infinity ? { solution: new Float64Array(0), value: target, source: "" } : undefined;
  const searchSettings = { nodeLimit, nodeSelection: "best-estimate", incumbent: rival } as const;
  const problem = toProblem(program);
  const setupEffort = SETUP_EFFORT + (SETUP_PASSES * problem.rows.index.length) / iterationSize(problem);
  const { incumbent, status, effort } = branchAndCut(problem, settings, searchSettings, { parent, mostEffort });
  const values = incumbent && incumbent.value < target ? incumbent.solution : undefined;
  return { values, isExhausted: status !== "stopped", effort: effort + setupEffort };
}

import { type IntegerProgram, presolve } from "../lp/presolve/presolve.ts";
import { type Problem, toProblem } from "./problem.ts";
import type { Settings } from "./settings.ts";

/** What presolving and setting up a stage add to the clock's `work`, for each matrix entry. */
const PRESOLVE_WORK = 1500;

/** The problem as presolve and restarts have left it, with the way back to the original. Objectives carry over. */
export interface Stage {
  readonly problem: Problem;
  /** Each column's index in the original, and in the stage before this one. */
  readonly originalColumns: Int32Array;
  readonly previousColumns: Int32Array;
  /** By the columns of the stage before: the value that presolve fixed it at, or NaN. */
  readonly fixedValues: Float64Array;
  toOriginal(values: Float64Array): Float64Array;
}

export function firstStage(problem: Problem): Stage {
  const columns = Int32Array.from(problem.cost.keys());
  return {
    problem,
    originalColumns: columns,
    previousColumns: columns,
    fixedValues: new Float64Array(0),
    toOriginal: (values) => values.slice(),
  };
}

/** Presolves `program`, which is the stage's problem with tighter bounds or more rows. Undefined if it is infeasible. */
export function nextStage(stage: Stage, program: IntegerProgram, settings: Settings): Stage | undefined {
  const { recorder, clock } = settings;
  const rules = typeof settings.presolve === "object" ? settings.presolve : undefined;
  return recorder.phase("presolve", () => {
    const result = presolve(program, { rules, shouldStop: clock.hasStopped });
    clock.work += PRESOLVE_WORK * program.matrix.index.length;
    recorder.include(result.techniques);
    if (result.status === "infeasible") return undefined;
    const { toOriginal } = stage;
    return {
      problem: toProblem(result.program),
      originalColumns: result.originalColumn.map((column) => stage.originalColumns[column]),
      previousColumns: result.originalColumn,
      fixedValues: result.fixedValues,
      toOriginal: (values) => toOriginal(result.postsolve(values)),
    };
  });
}

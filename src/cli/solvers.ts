// What the commands run on the solver's thread. bundle.js replaces the compiled file with a bundle of all that it imports.

import { compileThriftilyFor } from "../io/compiler-flags.ts";
import { solve as solveWithThreads } from "./solve/threads.ts";

export { helpSolve } from "../milp/solve-milp.ts";
export { optimizeSchedule } from "../schedule/optimize.ts";

export const solve: typeof solveWithThreads = (model, options) => {
  compileThriftilyFor(model);
  return solveWithThreads(model, options);
};

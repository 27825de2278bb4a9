/** `pavesolve/threads`: the solver with Node's worker threads behind its `threads` option. */
import { startMilpTeam } from "../../io/threads/team.ts";
import type { SolveOptions } from "../../milp/options.ts";
import type { Message } from "../../milp/parallel/protocol.ts";
import type { SolveResult } from "../../milp/result.ts";
import type { GeneralModel } from "../../minlp/model.ts";
import { solveOn } from "../../solve/solve.ts";

/** Like the main entry's `solve`, and as synchronous, but a MILP's tree is searched by `options.threads` threads. */
export function solve(model: GeneralModel, options: SolveOptions = {}): SolveResult {
  return solveOn(model, options, startMilpTeam<Message>);
}

import { compileThriftilyFor } from "../../io/compiler-flags.ts";
import { startMilpTeam } from "../../io/threads/team.ts";
import type { Message } from "../../milp/parallel/protocol.ts";
import { solveOn } from "../../solve/solve.ts";
import { ownClaim } from "./own.ts";
import type { ModelSolver } from "./solver.ts";

export const pavesolve: ModelSolver = {
  general: true,
  solve(model, options, limits) {
    compileThriftilyFor(model);
    return ownClaim(limits, (search) => solveOn(model, { ...options, ...search }, startMilpTeam<Message>));
  },
};

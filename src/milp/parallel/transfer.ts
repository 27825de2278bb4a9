/** Turns a stage and its nodes into plain data for another thread, and back. */
import type { Child, Frontier, WaitingNode } from "../../bnb/relaxation.ts";
import type { HeuristicSchedule } from "../heuristics/schedule.ts";
import { DEDUCED, LOWER, UPPER } from "../node/domain.ts";
import type { NodeSolver } from "../node/node-solver.ts";
import { pathOf, type TreeNode } from "../node/tree.ts";
import { firstStage, type Stage } from "../stage.ts";
import type { Workspace } from "../workspace.ts";
import type { Link, Parcel, StageKnowledge } from "./protocol.ts";

/** The parts of one thread's search of a stage. */
export interface Seat {
  readonly frontier: Frontier<TreeNode, Float64Array>;
  readonly workspace: Workspace;
  readonly solver: NodeSolver;
  readonly heuristics: HeuristicSchedule;
}

export function knowledgeOf({ workspace, heuristics }: Seat): StageKnowledge {
  const { stage, domain, lp, pool, pseudocosts, conflictPool, rootMarginals } = workspace;
  return {
    problem: stage.problem,
    originalColumns: stage.originalColumns,
    lower: domain.globalLower,
    upper: domain.globalUpper,
    cuts: lp.cuts,
    mostCutEntries: pool.mostEntries,
    pseudocosts,
    conflicts: conflictPool.conflicts,
    rootProofs: rootMarginals.proofs,
    heuristicEffort: heuristics.mostEffort,
  };
}

/** Only the leader has presolve's way back to the original columns, so a helper asks it for each solution. */
export function stageOf({ problem, originalColumns }: StageKnowledge, link: Link): Stage {
  return { ...firstStage(problem), originalColumns, toOriginal: (values) => link.ask(values) };
}

/** Teaches a new workspace of `stageOf(knowledge)`. False if its bounds then leave no wanted solution. */
export function learn({ workspace, heuristics }: Seat, knowledge: StageKnowledge): boolean {
  const { problem, domain, lp, pool, pseudocosts, conflictPool, rootMarginals } = workspace;
  for (let column = 0; column < problem.columnCount && !domain.infeasible; column++) {
    domain.tighten(column, LOWER, knowledge.lower[column], DEDUCED);
    domain.tighten(column, UPPER, knowledge.upper[column], DEDUCED);
  }
  if (!workspace.propagate()) return false;
  domain.commit();
  pool.mostEntries = knowledge.mostCutEntries;
  lp.addCuts(pool.adopt(knowledge.cuts));
  pseudocosts.copy(knowledge.pseudocosts);
  for (const conflict of knowledge.conflicts) conflictPool.adopt(conflict);
  rootMarginals.proofs.push(...knowledge.rootProofs);
  heuristics.mostEffort = knowledge.heuristicEffort;
  return true;
}

/** Takes the node out of this thread's search. */
export function pack({ frontier, solver: { tree } }: Seat, entry: WaitingNode, to: number): Parcel {
  const node = frontier.handOver(entry);
  const kept = node.fork && tree.warmStart(node.fork);
  const start = kept && { ...kept, columnStatus: kept.columnStatus.slice(), rowStatus: kept.rowStatus.slice() };
  tree.close(node, false);
  return { to, path: pathOf(node), bound: entry.bound, estimate: entry.estimate, start };
}

export function unpack(
  { workspace, solver: { tree } }: Seat,
  { path, start, bound, estimate }: Parcel,
): Child<TreeNode> {
  const node = tree.graft(path, start && { ...start, tightCuts: workspace.pool.adopt(start.tightCuts) });
  return { node, bound, estimate };
}

import type { Frontier, NodeContext, NodeOutcome, Relaxation } from "../bnb/relaxation.ts";
import { REAL_ZERO } from "../sparse/real-zero.ts";
import type { NestedSearch } from "./heuristics/neighbourhood.ts";
import { HeuristicSchedule } from "./heuristics/schedule.ts";
import { Incumbent, NEGLIGIBLE_GAP } from "./incumbent.ts";
import { UPPER } from "./node/domain.ts";
import { NodeSolver } from "./node/node-solver.ts";
import { branchLimit, ROOT, type TreeNode } from "./node/tree.ts";
import type { Link } from "./parallel/protocol.ts";
import { Team } from "./parallel/team.ts";
import { iterationSize, type Problem } from "./problem.ts";
import { withoutFlatRays } from "./reduce/flat-rays.ts";
import { missesLattice } from "./reduce/lattice.ts";
import { type Equivalence, Prober } from "./reduce/probing.ts";
import { carryOver, fixedShare, narrowedProgram, type Predecessor } from "./restart.ts";
import { RESTART_SHARE, Root } from "./root.ts";
import { type Settings, WORK_PER_ENTRY } from "./settings.ts";
import { firstStage, nextStage, type Stage } from "./stage.ts";
import { Workspace } from "./workspace.ts";

/** What is known before the search. */
export interface Hints {
  /** The solution that the search was given as its incumbent. */
  readonly start?: Float64Array;
  /** The search of which this is a neighbourhood. */
  readonly parent?: Predecessor;
  /** Beyond this effort, nodes are left unresolved. */
  readonly mostEffort?: number;
  /** To other threads that run this same search, and will share its tree. */
  readonly link?: Link;
}

/** An integer column with a wider range than this could be branched on almost for ever. */
const ENDLESS_RANGE = 1000;
const MOST_RESTARTS = 8;
/** Probing alone must remove this share of the integer columns for presolve to run again before the first LP. */
const PROBING_RESTART_SHARE = 0.03;
/** A tree of more nodes than this is not given up for a restart. */
const MOST_NODES_LOST = 2000;
/** Threads divide the tree after this much work in it. From then on there are no restarts. */
const WORK_BEFORE_DIVISION = 3e7;
const WORK_PER_NODE = 5000;

/** A MILP as the search sees it. It leads from stage to stage, and hands the nodes to the current stage's solver. */
export class MilpRelaxation implements Relaxation<TreeNode, Float64Array> {
  readonly root: TreeNode = ROOT;
  readonly keepsImprovingSolutions: boolean;
  /** True if a root LP was unbounded: the problem is then unbounded or infeasible. */
  hasUnboundedRoot = false;
  private readonly heuristics: HeuristicSchedule;
  private current:
    | { readonly workspace: Workspace; readonly solver: NodeSolver; readonly firstNode: number }
    | undefined;
  private team: Team | undefined;
  /** The work at which the current stage's root was finished. */
  private rootWork: number = REAL_ZERO;
  private restarts = 0;
  /** Of the first root's LP, before its cuts. */
  private earliestObjective = Infinity;
  private finishedEffort: number = REAL_ZERO;
  /** The threshold for which the global bounds were last tightened. */
  private tightenedFor = Infinity;
  /** True once the global bounds leave no wanted solution. */
  private isExhausted = false;

  constructor(
    private readonly original: Problem,
    private readonly settings: Settings,
    nestedSearch: NestedSearch,
    private readonly hints: Hints = {},
  ) {
    this.keepsImprovingSolutions = settings.gap <= NEGLIGIBLE_GAP;
    this.heuristics = new HeuristicSchedule(nestedSearch);
  }

  /** In iterations of an LP of the original's size. */
  get effort(): number {
    if (this.current === undefined) return this.finishedEffort;
    const { workspace, solver } = this.current;
    const effort = workspace.lp.effort + solver.separation.effort;
    return this.finishedEffort + (effort * iterationSize(workspace.problem)) / iterationSize(this.original);
  }

  process(node: TreeNode, context: NodeContext<Float64Array>): NodeOutcome<TreeNode> {
    if (this.current === undefined) return this.begin(context);
    const { workspace, solver, firstNode } = this.current;
    const { mostEffort } = this.hints;
    if (mostEffort !== undefined && this.effort > mostEffort) return this.unresolved(context.bound);
    if (node.fork === undefined) return this.solveRoot(this.restart(workspace));
    const hasTightened = this.tightenGlobally(workspace, solver);
    const isYoung = context.nodes - firstNode <= MOST_NODES_LOST;
    let outcome: NodeOutcome<TreeNode>;
    if (this.isExhausted) outcome = solver.verdict("cutoff", context.bound);
    else if (hasTightened && isYoung && this.mayRestart && fixedShare(workspace) >= 1.5 * RESTART_SHARE) {
      return { fate: "branched", bound: context.bound, restart: true, children: [{ node: ROOT, bound: -Infinity }] };
    } else outcome = solver.solve(node, context.bound);
    solver.tree.close(node, outcome.fate === "branched");
    return outcome;
  }

  exchange(frontier: Frontier<TreeNode, Float64Array>): boolean {
    const { link } = this.hints;
    if (link === undefined || this.current === undefined) return true;
    const { workspace, solver, firstNode } = this.current;
    const work = this.settings.clock.work + WORK_PER_ENTRY * workspace.domain.work + WORK_PER_NODE * frontier.nodes;
    if (frontier.nodes === firstNode) this.rootWork = work;
    // A thread that was told to stop may have left the common path, and must not take part.
    const isDue = this.team === undefined && work > this.rootWork + WORK_BEFORE_DIVISION && frontier.open > 1;
    if (isDue && frontier.limitReached() === undefined)
      this.team = new Team(link, frontier, workspace, solver.tree, work);
    return this.team?.exchange(work) ?? true;
  }

  label({ fork, side }: TreeNode): string {
    if (fork === undefined || this.current === undefined) return "restart";
    const name = this.settings.columnNames[this.current.workspace.stage.originalColumns[fork.column]];
    return `${name} ${side === UPPER ? "<=" : ">="} ${branchLimit(fork, side)}`;
  }

  discard(node: TreeNode): void {
    this.current?.solver.tree.close(node, false);
  }

  bytesHeld(): number {
    return this.current?.solver.tree.bytes ?? 0;
  }

  private get mayRestart(): boolean {
    const { uses, presolve } = this.settings;
    return uses.restarts && presolve !== false && this.restarts < MOST_RESTARTS && this.team === undefined;
  }

  private unresolved(bound: number): NodeOutcome<TreeNode> {
    return { fate: "unresolved", bound, reason: this.settings.clock.stopReason() ?? "iterations" };
  }

  private begin(context: NodeContext<Float64Array>): NodeOutcome<TreeNode> {
    const { original, settings, hints } = this;
    const unreduced = firstStage(original);
    const incumbent = new Incumbent(original, unreduced, context, settings, hints.start);
    const stage = this.reduce(unreduced);
    if (stage && settings.clock.hasStopped()) return this.unresolved(-Infinity);
    const workspace = stage && this.enter(stage, incumbent, context);
    if (workspace && hints.parent) carryOver(hints.parent, workspace);
    return this.solveRoot(workspace);
  }

  /** The first stage to search. Undefined if presolve finds that there is no solution. */
  private reduce(unreduced: Stage): Stage | undefined {
    const { settings } = this;
    const presolved = (stage: Stage): Stage | undefined =>
      settings.presolve === false ? stage : nextStage(stage, stage.problem, settings);
    const stage = presolved(unreduced);
    // A user's cuts may rest on the sides that removing a ray drops. A neighbourhood's search ends at its node limit.
    if (stage === undefined || settings.plugins.separators?.length || settings.isNested) return stage;
    const confined = settings.recorder.phase("presolve", () => withoutFlatRays(stage, settings));
    return confined === stage ? stage : presolved(confined);
  }

  private enter(stage: Stage, incumbent: Incumbent, context: NodeContext<Float64Array>): Workspace {
    this.finishedEffort = this.effort;
    incumbent.enterStage(stage);
    const workspace = this.settings.recorder.phase(
      "setup",
      () => new Workspace(stage, incumbent, context, this.settings),
    );
    this.current = { workspace, solver: new NodeSolver(workspace, this.heuristics), firstNode: context.nodes };
    return workspace;
  }

  /** Presolves what is left of the problem. Undefined if nothing is. */
  private restart(old: Workspace, equivalences?: readonly Equivalence[]): Workspace | undefined {
    const { settings } = this;
    let workspace: Workspace | undefined;
    this.restarts++;
    settings.recorder.technique("restarts", () => {
      const stage = nextStage(old.stage, narrowedProgram(old, equivalences), settings);
      workspace = stage && this.enter(stage, old.incumbent, old.context);
      if (workspace) carryOver({ ...old, cuts: old.lp.cuts }, workspace);
      return 1;
    });
    return workspace;
  }

  private solveRoot(first: Workspace | undefined): NodeOutcome<TreeNode> {
    let bound = -Infinity;
    let hasProbed = false;
    for (let workspace = first; workspace !== undefined && this.current !== undefined; ) {
      const { context, incumbent, problem } = workspace;
      const { solver } = this.current;
      const equivalences = probe(workspace);
      if (equivalences === undefined) break;
      if (this.settings.clock.hasStopped()) return this.unresolved(bound);
      const removedShare = fixedShare(workspace) + equivalences.length / Math.max(1, problem.integerColumns.length);
      if (this.mayRestart && !hasProbed && removedShare >= PROBING_RESTART_SHARE) {
        hasProbed = true;
        workspace = this.restart(workspace, equivalences);
        continue;
      }
      const root = new Root(workspace, solver.separation, this.heuristics, this.mayRestart, this.earliestObjective);
      root.strengthen();
      this.earliestObjective = Math.min(this.earliestObjective, root.firstObjective);
      bound = Math.max(bound, root.bound);
      this.tightenedFor = incumbent.threshold;
      this.hasUnboundedRoot ||= root.status === "unbounded";
      if (root.status !== "optimal" && root.status !== "failed") return solver.verdict(root.status, bound);
      if (!root.wantsRestart) return solver.solve(ROOT, bound);
      context.emit?.({ type: "restart", node: context.node });
      workspace = this.restart(workspace, equivalences);
    }
    return { fate: "infeasible" };
  }

  /** Uses a better incumbent on the root's marginals. True if that tightens a global bound. */
  private tightenGlobally(workspace: Workspace, solver: NodeSolver): boolean {
    const { domain, incumbent, rootMarginals } = workspace;
    if (incumbent.threshold >= this.tightenedFor || this.isExhausted) return false;
    this.tightenedFor = incumbent.threshold;
    solver.tree.climbTo(0);
    const count = workspace.reduce("marginals", () => rootMarginals.tighten(domain, incumbent.threshold));
    this.isExhausted = domain.infeasible;
    if (!this.isExhausted) domain.commit();
    return count > 0;
  }
}

/** Tightens the global bounds without an LP. Returns the equivalences found, or undefined if there is no solution. */
function probe(workspace: Workspace): readonly Equivalence[] | undefined {
  const { problem, domain, settings } = workspace;
  const prober = new Prober(workspace);
  settings.recorder.phase("presolve", () => workspace.reduce("probing", () => prober.run(settings.clock.hasStopped)));
  const isEndless = (column: number): boolean => domain.upper[column] - domain.lower[column] > ENDLESS_RANGE;
  const isEmpty = domain.infeasible || (problem.integerColumns.some(isEndless) && missesLattice(problem));
  return isEmpty ? undefined : prober.equivalences;
}

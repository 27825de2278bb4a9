import type { Frontier, NodeContext, NodeOutcome, Relaxation } from "../bnb/relaxation.ts";
import { REAL_ZERO } from "../sparse/real-zero.ts";
import type { NestedSearch } from "./heuristics/neighbourhood.ts";
import { HeuristicSchedule } from "./heuristics/schedule.ts";
import { Incumbent, NEGLIGIBLE_GAP } from "./incumbent.ts";
import { UPPER } from "./node/domain.ts";
import { NodeSolver } from "./node/node-solver.ts";
import { branchLimit, ROOT, type TreeNode } from "./node/tree.ts";
import { Leader } from "./parallel/leader.ts";
import type { Briefing, Link } from "./parallel/protocol.ts";
import { Team } from "./parallel/team.ts";
import { learn, stageOf } from "./parallel/transfer.ts";
import { iterationSize, type Problem } from "./problem.ts";
import { withoutFlatRays } from "./reduce/flat-rays.ts";
import { missesLattice } from "./reduce/lattice.ts";
import { type Equivalence, Prober } from "./reduce/probing.ts";
import { carryOver, fixedShare, narrowedProgram, type Predecessor } from "./restart.ts";
import { RESTART_SHARE, Root } from "./root.ts";
import type { Settings } from "./settings.ts";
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
  /** To the other threads that share the tree. */
  readonly link?: Link;
  /** In a helper: the tree that it is to work on. */
  readonly briefing?: Briefing;
}

/** The stage that is being searched. */
interface Current {
  readonly workspace: Workspace;
  readonly solver: NodeSolver;
  readonly firstNode: number;
}

/** An integer column with a wider range than this could be branched on almost for ever. */
const ENDLESS_RANGE = 1000;
const MOST_RESTARTS = 8;
/** Probing alone must remove this share of the integer columns for presolve to run again before the first LP. */
const PROBING_RESTART_SHARE = 0.03;
/** A tree of more nodes than this is not given up for a restart. */
const MOST_NODES_LOST = 2000;

/** A MILP as the search sees it. It leads from stage to stage, and hands the nodes to the current stage's solver. */
export class MilpRelaxation implements Relaxation<TreeNode, Float64Array> {
  readonly root: TreeNode = ROOT;
  readonly keepsImprovingSolutions: boolean;
  /** True if a root LP was unbounded: the problem is then unbounded or infeasible. */
  hasUnboundedRoot = false;
  private readonly heuristics: HeuristicSchedule;
  private current: Current | undefined;
  /** With several threads, one has the first and each of the others the second. */
  private readonly leader: Leader | undefined;
  private team: Team | undefined;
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
    if (hints.link?.rank === 0) this.leader = new Leader(hints.link, settings.clock);
  }

  /** In a helper: whether another briefing may follow. */
  get wasRecalled(): boolean {
    return this.team?.wasRecalled ?? false;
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
    if (node.fork === undefined) {
      solver.tree.climbTo(0);
      return this.solveRoot(this.isExhausted ? undefined : this.restart(workspace));
    }
    const hasTightened = this.tightenGlobally(workspace, solver);
    const isYoung = context.nodes - firstNode <= MOST_NODES_LOST;
    const mayRestart = hasTightened && isYoung && this.mayRestart && !this.isExhausted;
    if (mayRestart && fixedShare(workspace) >= 1.5 * RESTART_SHARE) {
      const children = [{ node: ROOT, bound: -Infinity }];
      if (!this.leader?.deferRestart()) return { fate: "branched", bound: context.bound, restart: true, children };
    }
    const outcome = this.isExhausted ? solver.verdict("cutoff", context.bound) : solver.solve(node, context.bound);
    solver.tree.close(node, outcome.fate === "branched");
    return outcome;
  }

  exchange(frontier: Frontier<TreeNode, Float64Array>): boolean {
    const { leader, current, heuristics } = this;
    const { link, briefing } = this.hints;
    if (leader) return current === undefined || leader.exchange({ ...current, frontier, heuristics });
    if (link && briefing) this.team ??= this.join(link, briefing, frontier);
    return this.team?.exchange() ?? true;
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
    return uses.restarts && presolve !== false && this.restarts < MOST_RESTARTS;
  }

  /** A helper neither presolves nor cuts a root: it enters the leader's stage as that stands. */
  private join(link: Link, briefing: Briefing, frontier: Frontier<TreeNode, Float64Array>): Team {
    const { original, settings, hints, heuristics } = this;
    const stage = stageOf(briefing.knowledge, link);
    const incumbent = new Incumbent(original, stage, frontier, settings, hints.start);
    const seat = { ...this.enter(stage, incumbent, frontier), frontier, heuristics };
    this.isExhausted = !learn(seat, briefing.knowledge);
    for (const root of frontier.waiting()) frontier.handOver(root);
    const team = new Team(link, seat, briefing);
    settings.clock.onPoll = () => team.keepPace();
    return team;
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
    const workspace = stage && this.enter(stage, incumbent, context).workspace;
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

  private enter(stage: Stage, incumbent: Incumbent, context: NodeContext<Float64Array>): Current {
    this.finishedEffort = this.effort;
    incumbent.enterStage(stage);
    const workspace = this.settings.recorder.phase(
      "setup",
      () => new Workspace(stage, incumbent, context, this.settings),
    );
    this.current = { workspace, solver: new NodeSolver(workspace, this.heuristics), firstNode: context.nodes };
    return this.current;
  }

  /** Presolves what is left of the problem. Undefined if nothing is. */
  private restart(old: Workspace, equivalences?: readonly Equivalence[]): Workspace | undefined {
    const { settings } = this;
    let workspace: Workspace | undefined;
    this.restarts++;
    settings.recorder.technique("restarts", () => {
      const stage = nextStage(old.stage, narrowedProgram(old, equivalences), settings);
      workspace = stage && this.enter(stage, old.incumbent, old.context).workspace;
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

import type { NodeOutcome } from "../../bnb/relaxation.ts";
import { REAL_ZERO } from "../../sparse/real-zero.ts";
import { Brancher, type Choice } from "../branching/brancher.ts";
import { Separation } from "../cuts/separation.ts";
import type { HeuristicSchedule } from "../heuristics/schedule.ts";
import { tightenByMarginals } from "../reduce/marginals.ts";
import { Symmetry } from "../reduce/symmetry.ts";
import { apply } from "../settings.ts";
import { distanceToWhole, ROUNDING_LOSS } from "../tolerances.ts";
import type { Workspace } from "../workspace.ts";
import { Allowance } from "./allowance.ts";
import { LOWER, UPPER } from "./domain.ts";
import { settleDoubtful } from "./doubtful-node.ts";
import type { LpStatus } from "./node-lp.ts";
import { type Fork, Tree, type TreeNode } from "./tree.ts";

/** A node's LP is solved again after each tightening, but unbounded integers could be tightened for ever. */
const MOST_PASSES = 50;
/** Likewise they could be branched on for ever. A path may be this much longer than the number of integer columns. */
const SPARE_DEPTH = 2000;
/** Once a path is that long, the search gives up after this many more nodes without a solution. */
const LAST_NODES = 20_000;
/** A round of cuts in the tree has paid if it gains this share of what a branching gains on average. */
const PAYING_GAIN = 0.3;
const TREE_ROUND = { tableauRows: 10, cuts: 20 };
/** A cut leaves the LP after this many nodes without a dual value. */
const OLDEST_CUT = 30;
/** A smaller search is over before symmetry would be found. */
const NODES_BEFORE_SYMMETRY = 10;

/** Works on one node after another within one stage. */
export class NodeSolver {
  readonly tree: Tree;
  readonly separation: Separation;
  private readonly brancher: Brancher;
  /** The node whose basis the LP holds. */
  private previous: TreeNode | undefined;
  private readonly cutAllowance = new Allowance(0.015, 0.4);
  /** The mean rise of the objective from a node to its child, with the recent ones weighing most. */
  private usualGain: number = REAL_ZERO;
  /** What the nodes' own LPs have taken. */
  private nodeEffort: number = REAL_ZERO;
  private symmetry: Symmetry | undefined;
  private lastNode = Infinity;
  /** The best bound proved for the current node. */
  private bound = -Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly heuristics: HeuristicSchedule,
  ) {
    const { problem, domain, settings, propagate } = workspace;
    this.tree = new Tree(problem, domain, settings.basisBytes, propagate);
    this.separation = new Separation(workspace);
    this.brancher = new Brancher(workspace);
  }

  solve(node: TreeNode, bound: number): NodeOutcome<TreeNode> {
    const { lp, domain, pseudocosts } = this.workspace;
    const { fork, side } = node;
    this.bound = bound;
    const isPlunge = fork?.node === this.previous;
    const isNear = isPlunge || fork === this.previous?.fork;
    const trailSize = domain.size;
    let status: LpStatus = "infeasible";
    if (this.tree.enter(node) && this.breakSymmetry()) {
      if (fork) this.prepareLp(fork, isNear);
      this.previous = node;
      status = this.solveLp();
    }
    if (fork) {
      const hasObjective = status === "optimal" || status === "cutoff";
      if (hasObjective) pseudocosts.observeGain(fork.column, side, fork.value, lp.objective - fork.objective);
      if (isPlunge) pseudocosts.inferences.observe(2 * fork.column + side, domain.size - trailSize - 1);
      pseudocosts.cutoffs.observe(2 * fork.column + side, status === "optimal" ? 0 : 1);
      if (status === "optimal") lp.ageCuts();
      if (status === "optimal" && fork.objective < lp.objective)
        this.usualGain += 0.05 * (lp.objective - fork.objective - this.usualGain);
    }
    return this.refine(node, status, !isPlunge && fork !== undefined);
  }

  /** The outcome of a node whose LP has no optimum to branch on. */
  verdict(status: Exclude<LpStatus, "optimal">, bound: number): NodeOutcome<TreeNode> {
    const { incumbent, settings } = this.workspace;
    if (status === "infeasible") return { fate: "infeasible" };
    if (status === "cutoff") return { fate: "pruned", bound: incumbent.target };
    return { fate: "unresolved", bound, reason: settings.clock.stopReason() ?? "numerical" };
  }

  /** False if the node only mirrors others. */
  private breakSymmetry(): boolean {
    const { problem, domain, context, settings } = this.workspace;
    if (context.nodes < NODES_BEFORE_SYMMETRY || settings.isNested || this.symmetry?.isTrivial) return true;
    const order = this.tree.branchingOrder;
    const symmetry = (): Symmetry => {
      this.symmetry ??= new Symmetry(problem);
      return this.symmetry;
    };
    this.workspace.reduce("orbital-fixing", () => symmetry().fixOrbit(domain, order));
    if (!domain.infeasible) this.workspace.reduce("symmetry", () => symmetry().tighten(domain, order));
    return !domain.infeasible;
  }

  /** The basis of a parent or a sibling is used as it stands, which saves a factorisation. */
  private prepareLp(fork: Fork, isNear: boolean): void {
    const { lp, settings } = this.workspace;
    if (!settings.uses["warm-start"]) lp.forgetBasis();
    else if (!isNear) {
      apply(settings, "warm-start", () => {
        const start = this.tree.warmStart(fork);
        if (start) lp.startFrom(start);
        return start ? 1 : 0;
      });
    }
    if (!isNear) lp.dropOldCuts(OLDEST_CUT, 3 + 0.05 * lp.rows.length);
  }

  private solveLp(): LpStatus {
    const { lp, incumbent, settings } = this.workspace;
    const { effort } = lp;
    const status = settings.recorder.phase("lp", () => lp.solve(incumbent.threshold));
    this.nodeEffort += lp.effort - effort;
    return status;
  }

  /** Tightens, cuts and searches until the node ends or must be split. Extras run only where a plunge begins. */
  private refine(node: TreeNode, firstStatus: LpStatus, hasExtras: boolean): NodeOutcome<TreeNode> {
    const { workspace } = this;
    const { lp, incumbent, context, settings } = workspace;
    let [mayCut, maySearch] = [hasExtras, hasExtras];
    for (let pass = 0, status = firstStatus; ; pass++, status = workspace.propagate() ? this.solveLp() : "infeasible") {
      if (status === "failed" || status === "unbounded") return this.doubtful(node, false);
      workspace.learn(status);
      if (status !== "optimal") return this.verdict(status, this.bound);
      const proved = lp.proof.bound - lp.proof.error;
      this.bound = Math.max(this.bound, incumbent.grid.roundUp(proved));
      const fractional = lp.fractionalColumns();
      if (fractional.length === 0) return this.settleWhole(node);
      if (pass === 0) this.heuristics.quick(workspace, fractional);
      if (this.bound >= context.cutoff) return { fate: "pruned", bound: this.bound };
      const mayRepeat = pass < MOST_PASSES;
      if (mayRepeat && this.tighten()) continue;
      if (mayCut) {
        mayCut = false;
        if (this.cut()) continue;
      }
      if (maySearch) {
        maySearch = false;
        if (this.heuristics.atNode(workspace, this.nodeEffort + this.brancher.effort)) continue;
      }
      const { objective } = lp;
      const candidates = this.brancher.candidates(fractional);
      const choice = settings.recorder.phase("branching", () =>
        this.brancher.choose(candidates, mayRepeat ? this.nodeEffort : undefined),
      );
      if (choice) return this.branch(node, choice, candidates, objective);
    }
  }

  /** True if the LP's point no longer fits the domain. */
  private tighten(): boolean {
    const { domain, lp, incumbent } = this.workspace;
    if (incumbent.threshold === Infinity) return false;
    const count = this.workspace.reduce("marginals", () => tightenByMarginals(domain, lp.proof, incumbent.threshold));
    return count > 0 && (domain.infeasible || lp.isOutdated());
  }

  private cut(): boolean {
    const { separation, cutAllowance } = this;
    const { lp, incumbent, settings } = this.workspace;
    if (settings.isNested || !cutAllowance.isOwed(this.nodeEffort)) return false;
    const [effort, objective] = [separation.effort + lp.effort, lp.objective];
    const added = separation.round(TREE_ROUND);
    const status = added > 0 ? lp.solve(incumbent.threshold) : "optimal";
    const hasPaid = status !== "optimal" || lp.objective - objective > PAYING_GAIN * this.usualGain + 1e-9;
    cutAllowance.charge(separation.effort + lp.effort - effort + 30 + 3 * added, hasPaid);
    return added > 0;
  }

  private settleWhole(node: TreeNode): NodeOutcome<TreeNode> {
    const { lp, incumbent, context } = this.workspace;
    const objective = incumbent.submit(lp.values, "lp");
    const loss = ROUNDING_LOSS * Math.max(1, Math.abs(this.bound));
    if (this.bound > -Infinity && objective <= this.bound + loss) return { fate: "solved", bound: objective };
    if (this.bound >= context.cutoff) return { fate: "pruned", bound: this.bound };
    return this.doubtful(node, true);
  }

  private doubtful(node: TreeNode, hasPoint: boolean): NodeOutcome<TreeNode> {
    const result = settleDoubtful(this.workspace, this.bound, hasPoint);
    if ("fate" in result) return result;
    const choice = { ...result, downGain: 0, upGain: 0, downBound: -Infinity, upBound: -Infinity, score: 0 };
    return this.branch(node, choice, [], Number.NaN);
  }

  private branch(node: TreeNode, choice: Choice, candidates: Choice[], objective: number): NodeOutcome<TreeNode> {
    const { lp, domain, problem, incumbent, settings, context } = this.workspace;
    const { bound } = this;
    const isTooDeep = (node.fork?.depth ?? 0) >= SPARE_DEPTH + problem.integerColumns.length;
    if (isTooDeep) this.lastNode = Math.min(this.lastNode, context.nodes + LAST_NODES);
    if (isTooDeep || (context.nodes > this.lastNode && incumbent.target === Infinity))
      return this.verdict("failed", bound);
    if (node.fork === undefined) domain.commit();
    const start = settings.uses["warm-start"] ? lp.warmStart() : undefined;
    const fork = this.tree.split(node, choice.column, choice.value, objective, start);
    // The estimate of Forrest, Hirst and Tomlin (1974): every other fractional column is rounded its cheaper way.
    let estimate = Number.isNaN(objective) ? bound : objective;
    let fractionality = 0;
    for (const other of candidates) {
      if (other !== choice) estimate += Math.min(other.downGain, other.upGain);
      fractionality += distanceToWhole(other.value);
    }
    const child = (side: number, proved: number, gain: number) => ({
      node: { fork, side },
      bound: proved > incumbent.threshold ? incumbent.target : incumbent.grid.roundUp(proved),
      estimate: estimate + gain,
    });
    const down = child(UPPER, choice.downBound, choice.downGain);
    const up = child(LOWER, choice.upBound, choice.upGain);
    const children = this.goesUp(choice) ? [up, down] : [down, up];
    return { fate: "branched", bound, children, fractionality, fractionalCount: candidates.length };
  }

  /** Which child a plunge takes: never one that leads off to infinity, else the nearer or the more decisive. */
  private goesUp({ column, value }: Choice): boolean {
    const { lower, upper } = this.workspace.domain;
    if (upper[column] - lower[column] === Infinity)
      return lower[column] === -Infinity && (upper[column] < Infinity || value < 0);
    const { inferences } = this.workspace.pseudocosts;
    const fraction = value - Math.floor(value);
    return (
      fraction * (1 + inferences.mean(2 * column + LOWER)) >=
      0.5 * (1 - fraction) * (1 + inferences.mean(2 * column + UPPER))
    );
  }
}

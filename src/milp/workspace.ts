import type { EventBody } from "../bnb/events.ts";
import type { NodeContext } from "../bnb/relaxation.ts";
import { Pseudocosts } from "./branching/pseudocosts.ts";
import { CutPool } from "./cuts/cut-pool.ts";
import type { Incumbent } from "./incumbent.ts";
import { Domain } from "./node/domain.ts";
import { type LpStatus, NodeLp } from "./node/node-lp.ts";
import type { Technique } from "./options.ts";
import type { NodeInfo } from "./plugins.ts";
import { countLocks, type Locks, type Problem } from "./problem.ts";
import { CliqueTable } from "./reduce/cliques.ts";
import { ConflictPool } from "./reduce/conflict-pool.ts";
import { ConflictAnalysis } from "./reduce/conflicts.ts";
import { RootMarginals } from "./reduce/marginals.ts";
import { VariableBounds } from "./reduce/variable-bounds.ts";
import { apply, type Settings } from "./settings.ts";
import type { Stage } from "./stage.ts";

/** The parts that last as long as one stage. Each technique names those that it needs with `Pick`. */
export class Workspace {
  readonly problem: Problem;
  readonly domain: Domain;
  readonly lp: NodeLp;
  readonly locks: Locks;
  readonly pool: CutPool;
  readonly cliques: CliqueTable;
  readonly variableBounds: VariableBounds;
  readonly pseudocosts: Pseudocosts;
  readonly rootMarginals: RootMarginals = new RootMarginals();
  readonly conflictPool: ConflictPool;
  private readonly conflicts: ConflictAnalysis;

  constructor(
    readonly stage: Stage,
    readonly incumbent: Incumbent,
    readonly context: NodeContext<Float64Array>,
    readonly settings: Settings,
  ) {
    const { problem } = stage;
    this.problem = problem;
    this.domain = new Domain(problem);
    if (this.propagate()) this.domain.commit();
    const onIteration = settings.traceIterations && context.emit ? this.reportIteration : undefined;
    this.lp = new NodeLp(problem, this.domain, { ...settings.simplex, onIteration }, settings.clock);
    this.conflictPool = new ConflictPool(this.domain, problem.integer);
    this.domain.watcher = this.conflictPool;
    this.conflicts = new ConflictAnalysis(problem, this.domain, this.conflictPool);
    this.locks = countLocks(problem);
    this.pool = new CutPool(problem, this.domain);
    this.cliques = new CliqueTable(problem, this.domain);
    this.variableBounds = new VariableBounds(problem, this.domain);
    this.pseudocosts = new Pseudocosts(problem.columnCount);
  }

  /** For plug-ins. */
  get nodeInfo(): NodeInfo {
    return { depth: this.context.depth, objective: this.settings.sign * this.lp.objective };
  }

  /** Feasibility-based tightening, if it is switched on. False if the domain is empty. */
  readonly propagate = (): boolean => {
    if (this.domain.isPending) apply(this.settings, "propagation", this.countedPropagation);
    return !this.domain.infeasible;
  };

  /** Applies a reduction, reports it, and draws its consequences. Returns its count. */
  reduce(technique: Technique, run: () => number): number {
    const tightened = apply(this.settings, technique, run);
    if (tightened === 0) return 0;
    this.context.emit?.({ type: "reduction", node: this.context.node, technique, removed: 0, tightened });
    this.propagate();
    return tightened;
  }

  /** Learns from a dead end. The domain and the LP must be as they were when `status` was found. */
  learn(status: LpStatus): void {
    const { conflicts, domain, lp, incumbent } = this;
    if ((status !== "infeasible" && status !== "cutoff") || !conflicts.isWorthwhile()) return;
    apply(this.settings, "conflicts", () => {
      if (domain.infeasible) return conflicts.fromPropagation();
      return conflicts.fromProof(lp.proof, status === "cutoff" ? incumbent.threshold : 0);
    });
  }

  private readonly countedPropagation = (): number => {
    const before = this.domain.size;
    this.domain.propagate();
    return this.domain.size - before;
  };

  private readonly reportIteration = (step: Omit<EventBody & { type: "iteration" }, "type" | "node">): void => {
    const { iteration, entering, leaving } = step;
    const objective = step.objective + this.problem.offset;
    this.context.emit?.({ type: "iteration", node: this.context.node, iteration, objective, entering, leaving });
  };
}

import { CutProgress } from "./cuts/progress.ts";
import type { Separation } from "./cuts/separation.ts";
import type { HeuristicSchedule } from "./heuristics/schedule.ts";
import type { LpRow } from "./node/lp-row.ts";
import type { LpStatus } from "./node/node-lp.ts";
import { iterationSize, type Problem } from "./problem.ts";
import { tightenByMarginals } from "./reduce/marginals.ts";
import { tightenByOptimising } from "./reduce/obbt.ts";
import { fixedShare } from "./restart.ts";
import type { Workspace } from "./workspace.ts";

const MOST_ROUNDS = 100;
const MOST_NESTED_ROUNDS = 4;
/** After bounds have been tightened by optimising. */
const MOST_LATE_ROUNDS = 4;
/** A cut is long if it has this many entries more than two average rows, or a fifth of the columns. */
const SHORT_CUT = 20;
/** Long cuts are tolerated while they add less than this share to the LP's size. */
const LEAST_BURDEN = 0.1;
/** A tree grows about exponentially with its gap. Cuts that make the LP e times as large must close this share of it. */
const PAYING_SHARE = 0.5;
/** With this share of the integer columns fixed, presolve is worth running again. */
export const RESTART_SHARE = 0.2;

function longestShortCut({ rows, rowCount, columnCount }: Problem): number {
  return Math.min(SHORT_CUT + (2 * rows.index.length) / Math.max(1, rowCount), 10 + 0.2 * columnCount);
}

/** Strengthens the root's LP before the first branching: cuts, heuristics and range reduction in turn. */
export class Root {
  /** The best bound proved so far. */
  bound = -Infinity;
  status: LpStatus = "optimal";
  private fractional: number[] = [];
  /** Of the LP before any of this root's cuts. */
  firstObjective = Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly separation: Separation,
    private readonly heuristics: HeuristicSchedule,
    private readonly mayRestart: boolean,
    /** The least `firstObjective` of the roots before a restart. */
    private readonly earliestObjective: number = Infinity,
  ) {}

  /** Whether so much is fixed that the search should start again from presolve. */
  get wantsRestart(): boolean {
    return this.mayRestart && this.status === "optimal" && this.isOpen && fixedShare(this.workspace) >= RESTART_SHARE;
  }

  private get isOpen(): boolean {
    return this.fractional.length > 0 && this.bound < this.workspace.context.cutoff;
  }

  strengthen(): void {
    const { lp, settings } = this.workspace;
    // A neighbourhood's LP is small, and mostly ends early at the incumbent's objective.
    if (!settings.isNested && this.workspace.propagate())
      settings.recorder.phase("lp", () => lp.warmUp(settings.algorithm));
    if (!this.solve()) return;
    const firstEffort = lp.effort;
    this.firstObjective = lp.objective;
    if (!this.search(firstEffort, false)) return;
    if (settings.isNested) this.workspace.pool.mostEntries = longestShortCut(this.workspace.problem);
    if (!this.cut(settings.isNested ? MOST_NESTED_ROUNDS : MOST_ROUNDS)) return;
    if (!this.search(firstEffort, true)) return;
    const tightened = this.workspace.reduce("obbt", () => tightenByOptimising(this.workspace, 200 + firstEffort));
    if (tightened > 0 && this.solve()) this.cut(MOST_LATE_ROUNDS);
    if (this.status === "optimal" && this.isOpen && !this.wantsRestart) this.thinOut();
  }

  /**
   * Long cuts slow every LP of the tree. They are taken out, and come back only if the bound then falls by enough of
   * the gap that the smaller tree should repay them. If not, the tree adds no long cuts either.
   */
  private thinOut(): void {
    const { lp, pool, problem, incumbent, settings } = this.workspace;
    if (settings.plugins.separators?.length) return;
    const entries = (rows: readonly LpRow[]): number => rows.reduce((sum, { index }) => sum + index.length, 0);
    pool.mostEntries = longestShortCut(problem);
    const long = lp.cuts.filter(({ index }) => index.length > pool.mostEntries);
    const burden = entries(long) / (entries(lp.rows) - entries(long) + iterationSize(problem));
    if (burden < LEAST_BURDEN) return;
    const [{ objective }, start] = [lp, lp.warmStart()];
    const gap = Math.min(incumbent.threshold - objective, 3 * (objective - this.firstObjective));
    lp.dropCuts(long.map(({ position }) => position));
    if (!this.solve()) return;
    if (objective - lp.objective <= PAYING_SHARE * Math.log(1 + burden) * gap + 1e-9) return;
    lp.startFrom(start);
    pool.mostEntries = Infinity;
    this.solve();
  }

  /** Solves the LP and tightens by its marginals until they agree. False if there is no more to do at this root. */
  private solve(): boolean {
    const { workspace } = this;
    const { lp, domain, incumbent, rootMarginals, settings } = workspace;
    for (let pass = 0; pass === 0 || lp.isOutdated(); pass++) {
      this.status = workspace.propagate()
        ? settings.recorder.phase("lp", () => lp.solve(incumbent.threshold))
        : "infeasible";
      if (this.status === "optimal" || this.status === "stopped") {
        this.bound = Math.max(this.bound, incumbent.grid.roundUp(lp.proof.bound - lp.proof.error));
      }
      if (this.status !== "optimal") return false;
      this.fractional = lp.fractionalColumns();
      if (this.fractional.length > 0) this.heuristics.quick(workspace, this.fractional);
      if (incumbent.threshold < Infinity && pass < 10) {
        workspace.reduce(
          "marginals",
          () =>
            tightenByMarginals(domain, lp.proof, incumbent.threshold) +
            rootMarginals.tighten(domain, incumbent.threshold),
        );
      }
      if (domain.infeasible) {
        this.status = "cutoff";
        return false;
      }
      domain.commit();
    }
    workspace.context.raiseBound(this.bound);
    if (settings.clock.hasStopped() && this.isOpen) this.status = "stopped";
    return this.status === "optimal" && this.isOpen;
  }

  private search(firstEffort: number, hasCuts: boolean): boolean {
    for (const _ of this.heuristics.atRoot(this.workspace, firstEffort, hasCuts)) if (!this.solve()) return false;
    return !(this.mayRestart && fixedShare(this.workspace) >= (hasCuts ? RESTART_SHARE : 2 * RESTART_SHARE));
  }

  private cut(mostRounds: number): boolean {
    const { lp, rootMarginals, problem } = this.workspace;
    const size = { tableauRows: 200, cuts: Math.min(500, 30 + problem.rowCount), isPatient: true };
    const progress = new CutProgress(this.workspace, Math.min(this.firstObjective, this.earliestObjective));
    for (let round = 0; round < mostRounds && !progress.hasEnded; round++) {
      if (round % 4 === 0) rootMarginals.remember(lp.proof);
      if (this.separation.round(size) === 0) break;
      if (!this.solve()) return false;
      lp.ageCuts();
      lp.dropOldCuts(2);
      if (!this.solve()) return false;
      progress.noteRound();
    }
    rootMarginals.remember(lp.proof);
    lp.dropOldCuts(0);
    return this.solve();
  }
}

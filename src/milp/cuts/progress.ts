import { isWide } from "../problem.ts";
import type { Workspace } from "../workspace.ts";

/** A round makes progress if it adds this share of what cuts have gained, or of the gap that is left. */
const LEAST_PROGRESS = 0.01;
/** The gap is taken to be no more than this share of the objective, since early solutions are poor. */
const WIDEST_GAP = 0.1;
/** In a wide problem a round must in any case close this share of the gap. */
const LEAST_WIDE_PROGRESS = 0.0025;
/** Cutting ends after this many rounds in a row without progress. */
const MOST_STALLS = 4;
/**
 * Where the LP has many optima, the bound moves only once all of them are cut off. So a round that leaves it exactly where
 * it was counts as this part of a stall, for as long as the clock's work since the last progress is below the limit.
 */
const FLAT_STALL = 0.2;
const MOST_FLAT_WORK = 7e8;

/** Says when the root's rounds of cuts have ceased to pay. */
export class CutProgress {
  private stalls = 0;
  private objective: number;
  private workAtProgress: number;

  /** `uncutObjective` is the LP's objective before any cut. */
  constructor(
    private readonly parts: Pick<Workspace, "problem" | "lp" | "incumbent" | "settings">,
    private readonly uncutObjective: number,
  ) {
    this.objective = parts.lp.objective;
    this.workAtProgress = parts.settings.clock.work;
  }

  get hasEnded(): boolean {
    return this.stalls >= MOST_STALLS;
  }

  /** Follows the solve of the LP with a round's cuts. */
  noteRound(): void {
    const { problem, lp, incumbent, settings } = this.parts;
    const before = this.objective;
    const gain = lp.objective - before;
    const noise = 1e-9 * (1 + Math.abs(before));
    const gained = lp.objective - this.uncutObjective;
    const gap = Math.min(incumbent.threshold - before, WIDEST_GAP * Math.max(Math.abs(before), gained));
    const least = LEAST_PROGRESS * Math.min(gained, gap) + (isWide(problem) ? LEAST_WIDE_PROGRESS * gap : 0);
    this.objective = lp.objective;
    if (gain > least + noise) {
      this.stalls = 0;
      this.workAtProgress = settings.clock.work;
    } else {
      const isFlat = gain <= noise && settings.clock.work - this.workAtProgress < MOST_FLAT_WORK;
      this.stalls += isFlat ? FLAT_STALL : 1;
    }
  }
}

import type { StopReason, TechniqueStats } from "../../bnb/events.ts";
import type { Incumbent } from "../../bnb/search.ts";
import type { Model } from "../../lp/model.ts";
import type { Step } from "../node/tree.ts";
import type { SolveOptions } from "../options.ts";
import type { Nogood } from "../reduce/conflict-pool.ts";

/** An open node on its way to another thread. */
export interface Parcel {
  readonly to: number;
  readonly path: readonly Step[];
  readonly bound: number;
  readonly estimate: number;
}

/** What a thread tells all the others at one tick of its work clock. */
export interface Report {
  /** Describes the search when it was divided, and so is the same in every thread. */
  readonly origin: string;
  /** The least bound of all that the thread holds, has given up, or has sent and is not yet in another's report. */
  readonly bound: number;
  /** Its open nodes, with those that are on their way. */
  readonly open: number;
  /** It can use nodes whose bound is below this. */
  readonly wantedBelow: number;
  /** Why it processes no more nodes, and why it left one unresolved. */
  readonly stopReason?: StopReason;
  readonly unresolvedReason?: StopReason;
  /** Since the last report. The observations are pairs of a bound and its gain. */
  readonly incumbent?: Incumbent<Float64Array>;
  readonly observations: readonly number[];
  readonly conflicts: readonly Nogood[];
  readonly parcels: readonly Parcel[];
  /** Since the search was divided. The techniques come only from a thread that has nothing left to do. */
  readonly nodes: number;
  readonly iterations: number;
  readonly techniques?: Record<string, TechniqueStats>;
}

/** One thread's line to the others. Ranks count from 0, which is the thread that called `solve`. */
export interface Link {
  readonly rank: number;
  readonly size: number;
  broadcast(report: Report): void;
  /** Waits for the next report of that thread, and calls `poll` meanwhile. Undefined if the thread has ended. */
  receive(rank: number, poll: () => void): Report | undefined;
  /** Makes `isStopped` true in every thread. */
  stop(): void;
  isStopped(): boolean;
  close(): void;
}

/** What each further thread is given. The options hold no functions. */
export interface HelperJob {
  readonly model: Model;
  readonly options: SolveOptions;
}

/** Starts further threads, up to `size` in all, each of which runs `helpSolve`. The platform supplies it. */
export type StartThreads = (job: HelperJob, size: number) => Link;

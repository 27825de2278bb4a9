import type { StopReason, TechniqueStats } from "../../bnb/events.ts";
import type { Incumbent } from "../../bnb/search.ts";
import type { Basis, Model } from "../../lp/model.ts";
import type { LearntCosts } from "../branching/pseudocosts.ts";
import type { PlainCut } from "../cuts/cut-pool.ts";
import type { Step } from "../node/tree.ts";
import type { SolveOptions } from "../options.ts";
import type { Problem } from "../problem.ts";
import type { Nogood } from "../reduce/conflict-pool.ts";
import type { RootProof } from "../reduce/marginals.ts";

/** A report is fetched this many ticks after it is sent, so that a thread seldom waits for another. */
export const LAG = 12;

/** An open node on its way to another thread. */
export interface Parcel {
  readonly to: number;
  readonly path: readonly Step[];
  readonly bound: number;
  readonly estimate: number;
  /** Its parent's basis, if that was kept. */
  readonly start?: Basis & { readonly tightCuts: readonly PlainCut[] };
}

/** What the leader has learnt of its stage. All of it holds in the whole tree. */
export interface StageKnowledge {
  readonly problem: Problem;
  readonly originalColumns: Int32Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cuts: readonly PlainCut[];
  readonly mostCutEntries: number;
  readonly pseudocosts: LearntCosts;
  readonly conflicts: readonly Nogood[];
  readonly rootProofs: readonly RootProof[];
  readonly heuristicEffort: number;
}

/** What the leader tells the helpers when it divides its tree. */
export interface Briefing {
  readonly knowledge: StageKnowledge;
  /** All that is known may rest on it. */
  readonly incumbent?: Incumbent<Float64Array>;
  readonly bound: number;
  readonly parcels: readonly Parcel[];
  readonly tickWork: number;
  /** False after a restart. */
  readonly isFirst: boolean;
  /** What is left of the limits, for all threads together. */
  readonly nodesLeft: number;
  readonly iterationsLeft: number;
}

/** What a thread tells all the others at one tick of its work clock. */
export interface Report {
  /** The least bound of all that the thread holds, has given up, or has sent and is not yet in another's report. */
  readonly bound: number;
  /** Its open nodes, with those that are on their way. */
  readonly open: number;
  /** It can use nodes whose bound is below this. */
  readonly wantedBelow: number;
  /** Why it processes no more nodes, and why it left one unresolved. */
  readonly stopReason?: StopReason;
  readonly unresolvedReason?: StopReason;
  /** The leader gives this tree up for a restart. */
  readonly isRecall: boolean;
  /** Since the last report. The observations are pairs of a bound and its gain. */
  readonly incumbent?: Incumbent<Float64Array>;
  readonly observations: readonly number[];
  readonly conflicts: readonly Nogood[];
  readonly parcels: readonly Parcel[];
  /** Since the briefing. The techniques come only now and then, and from a helper that has nothing left to do. */
  readonly nodes: number;
  readonly iterations: number;
  readonly techniques?: Record<string, TechniqueStats>;
}

/** A briefing is followed by reports until its tree has ended, so a reader always knows which kind comes next. */
export type Message = Briefing | Report;

/** One thread's line to the others. Rank 0 is the leader, which called `solve`; the others are its helpers. */
export interface Link {
  readonly rank: number;
  readonly size: number;
  broadcast(message: Message): void;
  /** Waits for the next message of that thread, and calls `poll` meanwhile. Undefined if the thread has ended. */
  receive(rank: number, poll: () => void): Message | undefined;
  /** Waits for what the leader's `answerer` makes of the values. */
  ask(values: Float64Array): Float64Array;
  /** It is called at any time, so it must be a pure function. */
  answerer: ((values: Float64Array) => Float64Array) | undefined;
  /** Answers the questions that wait. The leader calls it often, and `receive` does so too. */
  answer(): void;
  /** Makes `isStopped` true in every thread. */
  stop(): void;
  isStopped(): boolean;
  close(): void;
}

/** What each helper is started with. The options hold no functions. */
export interface HelperJob {
  readonly model: Model;
  readonly options: SolveOptions;
}

/** Starts helpers, up to `size` threads in all, each of which runs `helpSolve`. The platform supplies it. */
export type StartThreads = (job: HelperJob, size: number) => Link;

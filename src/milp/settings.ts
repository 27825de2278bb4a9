import type { StopReason } from "../bnb/events.ts";
import { Recorder } from "../bnb/recorder.ts";
import { DEFAULT_MEMORY_LIMIT } from "../bnb/search.ts";
import { StopClock } from "../bnb/stop-clock.ts";
import type { Model } from "../lp/model.ts";
import { randomStream } from "../lp/shuffle.ts";
import type { SimplexOptions } from "../lp/simplex/simplex.ts";
import { REAL_ZERO } from "../sparse/real-zero.ts";
import {
  type Branching,
  LINEAR_TECHNIQUES,
  type SolveOptions,
  TECHNIQUE_GROUPS,
  type Technique,
  type TechniqueGroup,
} from "./options.ts";
import type { Plugins } from "./plugins.ts";

const DEFAULT_GAP = 1e-6;
const BASIS_MEMORY_SHARE = 0.25;
/** What visiting one matrix entry adds to the clock's `work`. */
export const WORK_PER_ENTRY = 4;

/** Also counts simplex iterations, over every LP of the solve, and stops at their limit. */
export class IterationClock extends StopClock {
  iterations = 0;
  /** All the solve's work so far, counted in units that each take about a nanosecond. Threads keep in step by it. */
  work: number = REAL_ZERO;
  /** Threads divide it among them. */
  iterationLimit: number;
  /** Called whenever the clock is asked for a reason to stop, which every long loop does. */
  onPoll: (() => void) | undefined = undefined;

  constructor(options: SolveOptions) {
    super(options);
    this.iterationLimit = options.iterationLimit ?? Infinity;
  }

  override stopReason(): StopReason | undefined {
    this.onPoll?.();
    return super.stopReason() ?? (this.iterations >= this.iterationLimit ? "iterations" : undefined);
  }

  readonly hasStopped = (): boolean => this.stopReason() !== undefined;
}

/** The options of one search with their defaults filled in, and its instruments. */
export interface Settings {
  readonly uses: Readonly<Record<Technique, boolean>>;
  readonly branching: Branching;
  readonly plugins: Plugins;
  readonly presolve: NonNullable<SolveOptions["presolve"]>;
  readonly simplex: SimplexOptions;
  /** For the first LP of a root. */
  readonly algorithm: SolveOptions["algorithm"];
  readonly gap: number;
  readonly traceIterations: boolean;
  /** Bytes for the bases of open nodes. Nodes beyond it do without. */
  readonly basisBytes: number;
  /** -1 if the user maximises. */
  readonly sign: number;
  readonly columnNames: readonly string[];
  /** True in a heuristic's search of a neighbourhood, which spends less on its bound. */
  readonly isNested: boolean;
  readonly random: () => number;
  readonly clock: IterationClock;
  readonly recorder: Recorder;
}

/** Runs, times and counts a technique unless it is switched off. Returns its count. */
export function apply({ uses, recorder }: Settings, technique: Technique, run: () => number): number {
  return uses[technique] ? recorder.technique(technique, run) : 0;
}

export function simplexOptions({
  pricing,
  ratioTest,
  scaling,
  perturbation,
  tolerances,
  seed,
}: SolveOptions): SimplexOptions {
  return { pricing, ratioTest, scaling, perturbation, tolerances, seed };
}

export function toSettings({ sense, columnNames }: Model, options: SolveOptions): Settings {
  const { techniques = {}, plugins = {}, memoryLimit = DEFAULT_MEMORY_LIMIT } = options;
  const switches = Object.entries(TECHNIQUE_GROUPS).flatMap(([group, names]) =>
    names.map((name) => [name, techniques[name] ?? techniques[group as TechniqueGroup] ?? true]),
  );
  return {
    uses: Object.fromEntries(switches),
    branching: options.branching ?? "reliability",
    plugins,
    presolve: plugins.separators?.length ? false : (options.presolve ?? true),
    simplex: simplexOptions(options),
    algorithm: options.algorithm,
    gap: options.gap ?? DEFAULT_GAP,
    traceIterations: options.traceIterations ?? false,
    basisBytes: BASIS_MEMORY_SHARE * memoryLimit * 2 ** 20,
    sign: sense === "maximize" ? -1 : 1,
    columnNames,
    isNested: false,
    random: randomStream(options.seed ?? 0),
    clock: new IterationClock(options),
    recorder: new Recorder(LINEAR_TECHNIQUES),
  };
}

import type { TechniqueStats } from "./events.ts";

/** Collects the `techniques` and `phases` of `SearchStats`. Nothing may be decided by its seconds. */
export class Recorder {
  private readonly counters = new Map<string, TechniqueStats>();
  private readonly phaseSeconds = new Map<string, number>();
  private currentPhase: string | undefined;
  private phaseStartedAt = Number.NaN;

  /** The named techniques appear in the statistics even if they never run. */
  constructor(techniques: Iterable<string> = []) {
    for (const name of techniques) this.counter(name);
  }

  get techniques(): Record<string, TechniqueStats> {
    return Object.fromEntries([...this.counters].map(([name, counter]) => [name, { ...counter }]));
  }

  get phases(): Record<string, number> {
    return Object.fromEntries(this.phaseSeconds);
  }

  /** The live counter of one technique. */
  counter(name: string): TechniqueStats {
    let counter = this.counters.get(name);
    if (counter === undefined) {
      counter = { calls: 0, count: 0, seconds: 0 };
      this.counters.set(name, counter);
    }
    return counter;
  }

  /** Adds what was counted elsewhere. */
  include(techniques: Readonly<Record<string, TechniqueStats>>): void {
    for (const [name, { calls, count, seconds }] of Object.entries(techniques)) {
      const counter = this.counter(name);
      counter.calls += calls;
      counter.count += count;
      counter.seconds += seconds;
    }
  }

  /** Times one call of a technique. `run` returns how many things it found or removed, and so does this. */
  technique(name: string, run: () => number): number {
    const counter = this.counter(name);
    const startedAt = performance.now();
    const count = run();
    counter.calls++;
    counter.count += count;
    counter.seconds += (performance.now() - startedAt) / 1000;
    return count;
  }

  /** Charges the time of `run` to a phase. Phases may nest: the outer one pauses meanwhile. */
  phase<Result>(name: string, run: () => Result): Result {
    const outer = this.currentPhase;
    this.switchTo(name);
    try {
      return run();
    } finally {
      this.switchTo(outer);
    }
  }

  private switchTo(phase: string | undefined): void {
    const now = performance.now();
    if (this.currentPhase !== undefined) {
      const before = this.phaseSeconds.get(this.currentPhase) ?? 0;
      this.phaseSeconds.set(this.currentPhase, before + (now - this.phaseStartedAt) / 1000);
    }
    this.currentPhase = phase;
    this.phaseStartedAt = now;
  }
}

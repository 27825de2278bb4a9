import { REAL_ZERO } from "../../sparse/real-zero.ts";
import type { Settings, SimplexLimits, SimplexPhase, SimplexStats, SimplexStopReason } from "./options.ts";

const STEPS_BETWEEN_POLLS = 16;
/** With this many variables, one step may be long enough to ask after each. */
const MANY_VARIABLES = 50_000;

/** Counts and times the work, holds the limits of the current solve, and draws its random numbers. */
export class Monitor {
  readonly stats: SimplexStats = {
    phases: {
      dualPhase1: { iterations: 0, seconds: 0 },
      dualPhase2: { iterations: 0, seconds: 0 },
      primal: { iterations: 0, seconds: 0 },
    },
    factorizations: 0,
    factorizationSeconds: 0,
    boundFlips: 0,
    perturbations: 0,
    repairs: 0,
  };
  iterations = 0;
  stopReason: SimplexStopReason | undefined = undefined;
  private lastIteration = Infinity;
  /** Steps, pivoting or not, before the solve is taken to be going round in circles. */
  private stepsLeft = 0;
  private stepsBetweenPolls = STEPS_BETWEEN_POLLS;
  private shouldStop: (() => boolean) | undefined = undefined;
  private phase: SimplexPhase = "dualPhase2";
  private phaseStarted: number = REAL_ZERO;
  private iterationsBeforePhase = 0;
  private randomState: number;

  constructor(private readonly settings: Settings) {
    this.randomState = settings.seed | 0;
  }

  beginSolve(limits: SimplexLimits, variableCount: number): void {
    this.stopReason = undefined;
    this.lastIteration = this.iterations + (limits.iterationLimit ?? Infinity);
    this.stepsLeft = STEPS_BETWEEN_POLLS * Math.min(5e7, 1000 + 50 * variableCount);
    this.stepsBetweenPolls = variableCount < MANY_VARIABLES ? STEPS_BETWEEN_POLLS : 1;
    this.shouldStop = limits.shouldStop;
  }

  /** Follows a solve, whose limits must not cut short a later factorisation. */
  endSolve(): void {
    this.shouldStop = undefined;
  }

  /** Asked from within a long step. */
  readonly isInterrupted = (): boolean => {
    if (this.shouldStop?.()) this.stop("interrupted");
    return this.stopReason === "interrupted" && this.shouldStop !== undefined;
  };

  beginPhase(phase: SimplexPhase): void {
    this.phase = phase;
    this.phaseStarted = performance.now();
    this.iterationsBeforePhase = this.iterations;
  }

  endPhase(): void {
    const totals = this.stats.phases[this.phase];
    totals.seconds += (performance.now() - this.phaseStarted) / 1000;
    totals.iterations += this.iterations - this.iterationsBeforePhase;
  }

  /** Asked before each attempt at a pivot. */
  mustStop(): boolean {
    if (this.iterations >= this.lastIteration) this.stop("iterations");
    else if (this.stepsLeft % this.stepsBetweenPolls === 0 && this.shouldStop?.()) this.stop("interrupted");
    else if (--this.stepsLeft <= 0) this.stop("numerical");
    return this.stopReason !== undefined;
  }

  stop(reason: SimplexStopReason): "stopped" {
    this.stopReason = reason;
    return "stopped";
  }

  countIteration(objective: number, entering: number, leaving: number): void {
    this.iterations++;
    this.settings.onIteration?.({ iteration: this.iterations, phase: this.phase, objective, entering, leaving });
  }

  /** Uniform on [0, 1), from a linear congruential generator: it only has to break ties. */
  random(): number {
    this.randomState = (Math.imul(this.randomState, 1664525) + 1013904223) | 0;
    return (this.randomState >>> 8) / 2 ** 24;
  }
}

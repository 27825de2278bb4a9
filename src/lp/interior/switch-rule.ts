/**
 * When to leave the simplex method for the interior point method. The latter's work follows from the model's structure,
 * since it takes a few dozen iterations of a cost that the ordering reveals. The simplex's cannot be foreseen, so it runs
 * first, and is given up once its work so far and its prospects come to more. All is counted and nothing timed, so the
 * choice is the same on every run. Work is in units that each take about a nanosecond.
 */
import { REAL_ZERO } from "../../sparse/real-zero.ts";
import type { Simplex } from "../simplex/simplex.ts";
import type { InteriorSolve } from "./interior-solve.ts";

/** For each entry that the simplex's factors and pivot rows touch. */
const WORK_PER_EFFORT = 3.3;
/** The interior point method with crossover costs about this many of its iterations, and the compiling of its code. */
const INTERIOR_ITERATIONS = 40;
const INTERIOR_START = 2.5e8;
/**
 * For each bound that it now violates, the simplex is expected to need twice as many pivots as it lately took to mend
 * one, at their present cost, and no more than this.
 */
const MOST_PIVOTS_PER_VIOLATION = 10;
/** A run that has been long tends to go on: it is also expected to need this multiple of its work so far. */
const PERSISTENCE = 2;
/** The rule is first applied after this much work, and again each time that the work has grown by the factor. */
const FIRST_REVIEW = 3e6;
const REVIEW_FACTOR = 1.4;
/** The ordering is abandoned if the factors would be this many times too dear, and tried again if that changes. */
const ORDERING_FORESIGHT = 30;

export class SwitchRule {
  private reviewedWork: number = REAL_ZERO;
  private reviewedIterations = 0;
  private reviewedViolations = 0;
  /** An iteration of the interior point method is known to need more work than this. */
  private leastIterationWork: number = REAL_ZERO;

  constructor(
    private readonly simplex: Simplex,
    private readonly interior: InteriorSolve,
  ) {}

  /** Asked between pivots. When it returns true, the interior point method has its plan. */
  readonly isDue = (): boolean => {
    const { interior, simplex } = this;
    const { factor, pivotRow } = simplex.internals.solution;
    const work = WORK_PER_EFFORT * (factor.effort + pivotRow.effort);
    const pivots = simplex.iterations - this.reviewedIterations;
    if (work < Math.max(FIRST_REVIEW, REVIEW_FACTOR * this.reviewedWork) || pivots === 0) return false;
    const workPerPivot = (work - this.reviewedWork) / pivots;
    const violations = this.countViolations();
    const mended = Math.max(0, this.reviewedViolations - violations);
    const pivotsLeft = violations * Math.min(MOST_PIVOTS_PER_VIOLATION, (2 * pivots) / mended);
    const isFirst = this.reviewedWork === 0;
    this.reviewedViolations = violations;
    this.reviewedWork = work;
    this.reviewedIterations = simplex.iterations;
    // The first stretch shows no trend, and its work is mostly that of setting up.
    if (isFirst) return false;
    const prospect = PERSISTENCE * work + pivotsLeft * workPerPivot;
    const affordable = (prospect - INTERIOR_START) / INTERIOR_ITERATIONS;
    if (affordable < Math.max(interior.iterationWork, this.leastIterationWork)) return false;
    if (interior.isPlanned || interior.plan(ORDERING_FORESIGHT * affordable))
      return interior.iterationWork <= affordable;
    this.leastIterationWork = ORDERING_FORESIGHT * affordable;
    return false;
  };

  private countViolations(): number {
    const { solution } = this.simplex.internals;
    let count = 0;
    for (let position = 0; position < solution.basic.length; position++) {
      if (solution.primalViolation(position) > solution.primalTolerance) count++;
    }
    return count;
  }
}

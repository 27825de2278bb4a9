import { IndexedVector } from "../../../sparse/indexed-vector.ts";
import { type BasicSolution, DOWN, EITHER_WAY, pivotsAgree, UP } from "../basic-solution.ts";
import type { Monitor } from "../monitor.ts";
import type { Settings, SimplexStatus } from "../options.ts";
import { loosenTolerance, perturbCosts, StallWatch } from "../perturbation.ts";
import { dualBound, provesInfeasible } from "../proofs.ts";
import type { DualPricing } from "./pricing.ts";
import { DualRatioTest } from "./ratio-test.ts";

/** Row entries below these count as zero: with fresh factors, after updates, and when there is no other way on. */
const SMALLEST_FRESH_PIVOT = 1e-9;
const SMALLEST_UPDATED_PIVOT = 1e-7;
const LAST_RESORT_PIVOT = 1e-12;
/** Phase 1 gives free variables a wide box, which draws them into the basis. */
const FREE_BOX = 1000;
const MOST_BREAKDOWNS = 50;

/** The dual simplex method with bounds (Lemke 1954), laid out as in Koberstein (2005). */
export class DualSimplex {
  /** After `infeasible`: this times the solution's row of B⁻¹ is the proof. */
  proofSign = 1;
  /** The objective of the problem in hand, updated at each pivot. After `cutoff`, the bound proved. */
  objective = Number.NaN;
  private readonly ratioTest: DualRatioTest;
  private readonly stalls: StallWatch;
  private readonly flipColumn: IndexedVector;
  private readonly scratch: Float64Array;
  private inPhase1 = false;
  /** Singular bases met in this phase. */
  private breakdowns = 0;

  constructor(
    private readonly solution: BasicSolution,
    private readonly pricing: DualPricing,
    private readonly monitor: Monitor,
    settings: Settings,
  ) {
    this.ratioTest = new DualRatioTest(solution, settings.ratioTest);
    this.stalls = new StallWatch(settings.perturbation);
    this.flipColumn = new IndexedVector(solution.program.rowCount);
    this.scratch = new Float64Array(solution.program.variableCount);
  }

  /**
   * Phase 2, from current primal and dual values. Reduced costs of the wrong sign are mended by flips and by shifting
   * costs, so `optimal` holds for the solution's costs, which may no longer be the program's. If `mayLoosen`, it may
   * hold only to a looser dual tolerance. `isDualFeasible` saves the search for wrong signs.
   */
  run(cutoff: number, mayLoosen: boolean, isDualFeasible: boolean = false): SimplexStatus {
    const { solution, monitor } = this;
    const { dualTolerance } = solution;
    monitor.beginPhase("dualPhase2");
    if (!isDualFeasible) this.mend();
    const status = this.iterate(cutoff, mayLoosen);
    monitor.endPhase();
    solution.dualTolerance = dualTolerance;
    this.stalls.reset();
    return status === "stuck" ? monitor.stop("numerical") : status;
  }

  /** Minimises the sum of dual violations, as the same program with every bound 0 or ±1 (Fourer 1994). */
  runPhase1(): void {
    const { solution, monitor } = this;
    const { lower, upper } = solution;
    monitor.beginPhase("dualPhase1");
    for (let variable = 0; variable < lower.length; variable++) {
      const reach = lower[variable] === -Infinity && upper[variable] === Infinity ? FREE_BOX : 1;
      lower[variable] = lower[variable] === -Infinity ? -reach : 0;
      upper[variable] = upper[variable] === Infinity ? reach : 0;
    }
    solution.applyBounds();
    solution.computePrimal();
    this.inPhase1 = true;
    this.mend();
    this.iterate(Infinity, false);
    this.inPhase1 = false;
    solution.computeDuals();
    solution.restoreBounds();
    solution.computePrimal();
    monitor.endPhase();
  }

  private iterate(cutoff: number, mayLoosen: boolean): SimplexStatus | "stuck" {
    const { solution, pricing, monitor } = this;
    const iterationsBefore = monitor.iterations;
    this.breakdowns = 0;
    let nextCutoffTest = 0;
    let cutoffTestInterval = 1;
    this.restart();
    for (;;) {
      if (mayLoosen) loosenTolerance(solution, monitor.iterations - iterationsBefore);
      if (solution.factor.wear >= 1) this.rebuild();
      if (this.breakdowns > MOST_BREAKDOWNS) return "stuck";
      const position = pricing.choose();
      if (position < 0) return pricing.anySetAside ? "stuck" : "optimal";
      if (this.objective > cutoff && monitor.iterations >= nextCutoffTest) {
        if (this.provesCutoff(cutoff)) return "cutoff";
        nextCutoffTest = monitor.iterations + cutoffTestInterval++;
      }
      if (monitor.mustStop()) return "stopped";
      if (!this.pivotOn(position)) return "infeasible";
    }
  }

  private provesCutoff(cutoff: number): boolean {
    const bound = dualBound(this.solution, this.scratch);
    if (bound >= cutoff) this.objective = bound;
    return bound >= cutoff;
  }

  private mend(): void {
    if (this.mendReducedCosts()) this.solution.computePrimal();
  }

  /** Flips or shifts each variable whose reduced cost has the wrong sign. True if any value moved. */
  private mendReducedCosts(): boolean {
    const { solution, monitor } = this;
    const { direction, dualTolerance } = solution;
    let flipped = false;
    for (let variable = 0; variable < direction.length; variable++) {
      if (solution.dualViolation(variable) <= dualTolerance) continue;
      const way = direction[variable];
      if (solution.isBoxed(variable)) {
        solution.place(variable, -way);
        flipped = true;
      } else solution.shiftCost(variable, way === EITHER_WAY ? 0 : way * dualTolerance * (1 + monitor.random()));
    }
    return flipped;
  }

  private rebuild(): void {
    const { solution, monitor } = this;
    const { repairs } = monitor.stats;
    solution.factorize();
    solution.computeDuals();
    // The pivots that led to a singular basis could lead to it again, unless the costs differ.
    if (monitor.stats.repairs > repairs && this.breakdowns++ > 0) perturbCosts(solution, monitor);
    this.mendReducedCosts();
    solution.computePrimal();
    this.restart();
  }

  private restart(): void {
    this.pricing.reset();
    this.objective = this.solution.objective();
  }

  /** One iteration, or a recovery from numerical trouble. False if the row proves the program infeasible. */
  private pivotOn(position: number): boolean {
    const { solution, ratioTest } = this;
    const fresh = solution.factor.updates === 0;
    const excess = this.excessAt(position);
    solution.pivotRow.compute(solution.inverseRow);
    let entering = ratioTest.choose(excess, fresh ? SMALLEST_FRESH_PIVOT : SMALLEST_UPDATED_PIVOT);
    if (entering < 0 || Math.abs(ratioTest.pivot) < SMALLEST_UPDATED_PIVOT) {
      this.proofSign = excess < 0 ? 1 : -1;
      const negligible = fresh && entering < 0 ? LAST_RESORT_PIVOT * Math.sqrt(solution.inverseRow.squaredNorm()) : 0;
      if (!this.inPhase1 && provesInfeasible(solution, this.proofSign, negligible)) return false;
      if (fresh && entering < 0) entering = ratioTest.choose(excess, LAST_RESORT_PIVOT);
    }
    if (entering >= 0) {
      solution.computePivotColumn(entering);
      if (pivotsAgree(ratioTest.pivot, solution.pivotColumn.value[position], fresh ? 1e-4 : 1e-7)) {
        this.exchange(entering, position, excess < 0 ? UP : DOWN);
        return true;
      }
    }
    if (!fresh || (entering >= 0 && solution.factor.raiseThreshold())) this.rebuild();
    else this.pricing.setAside(position);
    return true;
  }

  private excessAt(position: number): number {
    const { basicValue, basicLower, basicUpper } = this.solution;
    const value = basicValue[position];
    return value - (value < basicLower[position] ? basicLower[position] : basicUpper[position]);
  }

  private exchange(entering: number, position: number, side: number): void {
    const { solution, pricing, monitor } = this;
    const { basicValue, reducedCost, pivotColumn } = solution;
    const pivot = pivotColumn.value[position];
    const leaving = solution.basic[position];
    // The Harris test may pick a reduced cost just past zero, which would step backwards.
    if (side * pivot * reducedCost[entering] > 0) solution.shiftCost(entering, 0);
    const degenerate = Math.abs(reducedCost[entering]) <= solution.dualTolerance;
    pricing.updateWeights(position);
    if (this.ratioTest.flipCount > 0) this.flipBounds();
    const bound = side === UP ? solution.basicLower[position] : solution.basicUpper[position];
    const step = (basicValue[position] - bound) / pivot;
    pricing.moveBasics(pivotColumn, step);
    solution.noteStep(step);
    basicValue[position] = solution.nonbasicValue[entering] + step;
    this.objective += step * reducedCost[entering];
    solution.exchange(entering, position, side);
    monitor.countIteration(this.objective * solution.program.costUnit, entering, leaving);
    if (this.stalls.isStalled(degenerate)) perturbCosts(solution, monitor);
    if (pricing.anySetAside) pricing.reset();
  }

  private flipBounds(): void {
    const { solution, flipColumn } = this;
    const { variable: flipped, flipCount } = this.ratioTest;
    const { direction, nonbasicValue, reducedCost, factor } = solution;
    for (let k = 0; k < flipCount; k++) {
      const variable = flipped[k];
      const before = nonbasicValue[variable];
      solution.place(variable, -direction[variable]);
      const change = nonbasicValue[variable] - before;
      factor.addColumn(variable, change);
      solution.noteStep(change);
      this.objective += change * reducedCost[variable];
    }
    factor.solve(flipColumn, false);
    this.pricing.moveBasics(flipColumn, 1);
    this.monitor.stats.boundFlips += flipCount;
  }
}

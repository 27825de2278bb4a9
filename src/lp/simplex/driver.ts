import { BasicSolution } from "./basic-solution.ts";
import { DualSimplex } from "./dual/dual-simplex.ts";
import { DualPricing } from "./dual/pricing.ts";
import type { Monitor } from "./monitor.ts";
import type { Settings, SimplexStatus } from "./options.ts";
import { PrimalSimplex } from "./primal-simplex.ts";
import type { ScaledProgram } from "./scaled-program.ts";

/** Times the dual and the primal simplex may hand the basis to each other. */
const ROUND_LIMIT = 30;
/** The working tolerances go no lower than this in pursuit of the caller's, in the caller's units. */
const TIGHTEST_TOLERANCE = 1e-10;
/** Larger errors in values obtained from updated factors call for fresh ones. */
const ACCEPTED_ERROR = 1e-9;

/** Runs the dual and the primal simplex in turn, until recomputed values are optimal for the unperturbed program. */
export class Driver {
  readonly solution: BasicSolution;
  readonly pricing: DualPricing;
  readonly dual: DualSimplex;
  /** After `unbounded`: a feasible point and an improving direction, by variable. */
  feasiblePoint = new Float64Array(0);
  ray = new Float64Array(0);
  /** Whether the basis comes from an earlier solve or from the caller. */
  warm = false;
  /** Whether the basis comes from crossover, so that the next solve has only small violations to mend. */
  nearlyOptimal = false;
  /** Built on first need: most solves never use it. */
  private primal: PrimalSimplex | undefined = undefined;

  constructor(
    readonly program: ScaledProgram,
    private readonly monitor: Monitor,
    private readonly settings: Settings,
  ) {
    this.solution = new BasicSolution(program, monitor);
    this.pricing = new DualPricing(this.solution, settings.pricing);
    this.dual = new DualSimplex(this.solution, this.pricing, monitor, settings);
  }

  /** Whatever the outcome, the solution is left with the program's own costs and bounds. */
  solve(cutoff: number, isRough: boolean): SimplexStatus {
    const { solution } = this;
    solution.primalTolerance = this.settings.primalTolerance;
    solution.dualTolerance = this.settings.dualTolerance;
    if (solution.hasCrossedBounds()) {
      solution.inverseRow.clear();
      return "infeasible";
    }
    if (!solution.factored) solution.factorize();
    if (!solution.dualsCurrent) solution.computeDuals();
    solution.followBounds();
    const status = this.alternate(cutoff, isRough);
    this.removePerturbations();
    solution.valuesCurrent = status !== "unbounded" && (this.monitor.stopReason ?? "iterations") === "iterations";
    this.warm = true;
    this.nearlyOptimal = false;
    return status;
  }

  private alternate(cutoff: number, isRough: boolean): SimplexStatus {
    const { solution } = this;
    let status = this.nearlyOptimal ? "optimal" : this.runFirst(cutoff);
    for (let round = 0; status === "optimal"; round++) {
      if (round === ROUND_LIMIT) return this.monitor.stop("numerical");
      this.removePerturbations();
      this.recompute(isRough);
      if (this.nearlyOptimal && !this.isPrimalFeasible()) this.shiftWrongCosts();
      const dualViolation = solution.largestDualViolation();
      if (!this.isPrimalFeasible()) status = this.dual.run(cutoff, false);
      else if (dualViolation > solution.dualTolerance) status = this.runPrimal();
      else if (!this.tightenTolerances(dualViolation))
        return this.isFinite() ? "optimal" : this.monitor.stop("numerical");
    }
    return status;
  }

  private runFirst(cutoff: number): SimplexStatus {
    const isDualFeasible = this.solution.largestDualViolation() <= this.solution.dualTolerance;
    if (!isDualFeasible && !this.flipsSuffice()) {
      if (this.warm && this.isPrimalFeasible()) return this.runPrimal();
      this.dual.runPhase1();
      if (this.monitor.stopReason !== undefined) return "stopped";
    }
    // A cutoff is proved to the dual tolerance, which must therefore stay as it is.
    return this.dual.run(cutoff, this.settings.perturbation && cutoff === Infinity, isDualFeasible);
  }

  /** Keeps the dual simplex from flipping variables to their other bounds, which would throw a good point away. */
  private shiftWrongCosts(): void {
    const { solution, monitor } = this;
    for (let variable = 0; variable < this.program.variableCount; variable++) {
      if (solution.dualViolation(variable) <= solution.dualTolerance || !solution.isBoxed(variable)) continue;
      solution.shiftCost(variable, solution.direction[variable] * solution.dualTolerance * (1 + monitor.random()));
    }
  }

  private runPrimal(): SimplexStatus {
    const { solution } = this;
    this.primal ??= new PrimalSimplex(solution, this.pricing, this.monitor, this.settings);
    const point = solution.nonbasicValue.slice();
    for (let position = 0; position < solution.basic.length; position++) {
      point[solution.basic[position]] = solution.basicValue[position];
    }
    const status = this.primal.run();
    solution.drift = Infinity;
    this.feasiblePoint = point;
    this.ray = this.primal.ray;
    return status;
  }

  private removePerturbations(): void {
    const { solution } = this;
    solution.restoreCosts();
    if (!solution.boundsChanged) return;
    solution.restoreBounds();
    solution.computePrimal();
  }

  /** Replaces updated values by ones computed from the matrix, with fresh factors if the updated ones show error. */
  private recompute(isRough: boolean): void {
    const { solution } = this;
    const primalError = isRough && !solution.hasDrifted ? 0 : solution.refinePrimal();
    const dualError = solution.dualsCurrent ? 0 : solution.computeDuals();
    if (Math.max(primalError, dualError) <= ACCEPTED_ERROR || solution.factor.updates === 0) return;
    solution.factorize();
    solution.computeDuals();
    solution.computePrimal();
    solution.refinePrimal();
  }

  private isPrimalFeasible(): boolean {
    const { solution } = this;
    for (let position = 0; position < solution.basic.length; position++) {
      if (solution.primalViolation(position) > solution.primalTolerance) return false;
    }
    return true;
  }

  /** Whether each reduced cost of the wrong sign belongs to a variable with another bound to go to. */
  private flipsSuffice(): boolean {
    const { solution } = this;
    const { variableCount } = this.program;
    for (let variable = 0; variable < variableCount; variable++) {
      if (!(solution.dualViolation(variable) <= solution.dualTolerance || solution.isBoxed(variable))) return false;
    }
    return true;
  }

  private isFinite(): boolean {
    const { basicValue, reducedCost } = this.solution;
    let sum = 0;
    for (let position = 0; position < basicValue.length; position++)
      sum += basicValue[position] + reducedCost[this.program.columnCount + position];
    return Number.isFinite(sum);
  }

  /** Tightens a working tolerance that lets through a violation too large in the caller's units. True if it did. */
  private tightenTolerances(largestDualViolation: number): boolean {
    const { solution, settings } = this;
    if (!settings.scaling) return false;
    const { unit, costUnit } = this.program;
    let primal = solution.primalTolerance;
    let dual = solution.dualTolerance;
    for (let position = 0; position < solution.basic.length; position++) {
      const allowed = settings.primalTolerance / Math.abs(unit[solution.basic[position]]);
      if (solution.primalViolation(position) > allowed)
        primal = Math.min(primal, Math.max(allowed, TIGHTEST_TOLERANCE));
    }
    for (let variable = 0; variable < unit.length && largestDualViolation > TIGHTEST_TOLERANCE; variable++) {
      const violation = solution.dualViolation(variable);
      if (violation <= TIGHTEST_TOLERANCE) continue;
      const allowed = (settings.dualTolerance * Math.abs(unit[variable])) / costUnit;
      if (violation > allowed) dual = Math.min(dual, Math.max(allowed, TIGHTEST_TOLERANCE));
    }
    const tightened = primal < solution.primalTolerance || dual < solution.dualTolerance;
    solution.primalTolerance = primal;
    solution.dualTolerance = dual;
    return tightened;
  }
}

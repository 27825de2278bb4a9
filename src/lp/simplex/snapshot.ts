import { REAL_ZERO } from "../../sparse/real-zero.ts";
import type { Driver } from "./driver.ts";

/** With factors more worn than this, `take` renews them, so that the trial solves to come rarely have to. */
const WORN = 0.5;

type Numbers = Float64Array | Int32Array | Int8Array;

/** A copy of the basis, bounds, values and pricing weights. The factors are not copied: their updates are undone. */
export class Snapshot {
  private readonly originals: readonly Numbers[];
  private readonly copies: readonly Numbers[];
  private generation = 0;
  private updates = 0;
  private wasSettled = false;
  private drift: number = REAL_ZERO;

  constructor(private readonly driver: Driver) {
    const { solution, pricing } = driver;
    const { basic, positionOf, direction, nonbasicValue, basicValue, reducedCost, lower, upper } = solution;
    this.originals = [
      basic,
      positionOf,
      direction,
      nonbasicValue,
      basicValue,
      reducedCost,
      lower,
      upper,
      solution.basicLower,
      solution.basicUpper,
      pricing.weight,
    ];
    this.copies = this.originals.map((array) => array.slice());
  }

  take(): void {
    const { solution } = this.driver;
    if (!solution.factored || solution.factor.wear > WORN) solution.factorize();
    if (!solution.dualsCurrent) solution.computeDuals();
    for (let k = 0; k < this.copies.length; k++) this.copies[k].set(this.originals[k]);
    this.generation = solution.factor.generation;
    this.updates = solution.factor.updates;
    this.wasSettled = solution.isSettled;
    this.drift = solution.drift;
  }

  restore(): void {
    const { solution, program } = this.driver;
    const { factor } = solution;
    for (let k = 0; k < this.copies.length; k++) this.originals[k].set(this.copies[k]);
    program.lower.set(solution.lower);
    program.upper.set(solution.upper);
    solution.dualsCurrent = true;
    solution.factored = true;
    solution.valuesCurrent = this.wasSettled;
    solution.drift = this.drift;
    solution.forgetTouched();
    solution.pivotRow.follow(solution.direction);
    if (factor.generation === this.generation) factor.rollBack(this.updates);
    else {
      solution.factorize();
      this.take();
    }
  }
}

import { REAL_ZERO } from "../../sparse/real-zero.ts";
import type { Iterate } from "./iterate.ts";
import type { NewtonSystem } from "./newton-system.ts";
import { Refinement } from "./refinement.ts";
import type { StandardForm } from "./standard-form.ts";
import { dot, subtractDots, subtractProduct } from "./vectors.ts";

/** No column's weight exceeds the inverse of this, in units where the starting x and z are about one. */
const REGULARIZATION = 1e-15;
/** A free column is weighted as if it had a bound this many times its size away. */
const FREE_DISTANCE = 10;

/** Newton's equations at a point, for directions that remove its residuals and change each pair's product as asked. */
export class NewtonStep {
  /** `side - A x`; `range` less a boxed column and its distance; and `cost - Aᵀy - z`, with both z of a boxed column. */
  readonly rowResidual: Float64Array;
  readonly rangeResidual: Float64Array;
  readonly dualResidual: Float64Array;
  /** A direction is refined while it misses the rows by more than this. */
  allowedError: number = REAL_ZERO;
  /** The size of z over the size of x. */
  balance = 1;
  readonly refinement: Refinement;
  private readonly inverseX: Float64Array;
  /** Set while the directions of this factorisation may need refining. */
  private isDoubtful = true;

  constructor(
    private readonly form: StandardForm,
    private readonly system: NewtonSystem,
    private readonly point: Iterate,
  ) {
    this.rowResidual = new Float64Array(form.rowCount);
    this.rangeResidual = new Float64Array(form.range.length);
    this.dualResidual = new Float64Array(form.columnCount);
    this.inverseX = new Float64Array(point.x.length);
    this.refinement = new Refinement(form.matrix, form.rowCount, system);
  }

  computeResiduals(): void {
    const { rowResidual, rangeResidual, dualResidual } = this;
    const { matrix, side, cost, range, firstBoxed, columnCount } = this.form;
    const { x, y, z } = this.point;
    rowResidual.set(side);
    subtractProduct(rowResidual, matrix, x);
    for (let column = 0; column < columnCount; column++) dualResidual[column] = cost[column] - z[column];
    subtractDots(dualResidual, matrix, y);
    for (let boxed = 0; boxed < range.length; boxed++) {
      rangeResidual[boxed] = range[boxed] - x[firstBoxed + boxed] - x[columnCount + boxed];
      dualResidual[firstBoxed + boxed] += z[columnCount + boxed];
    }
  }

  /** The mean product of a pair. */
  meanProduct(): number {
    const { x, z } = this.point;
    return dot(x, z, x.length) / Math.max(1, x.length - this.form.firstBounded);
  }

  factorize(meanProduct: number, interrupt: () => boolean): void {
    this.computeWeights(meanProduct);
    this.system.factorize(interrupt);
    this.isDoubtful = true;
  }

  private computeWeights(meanProduct: number): void {
    const { inverseX } = this;
    const { weight } = this.system;
    const { firstBounded, firstBoxed, columnCount, range } = this.form;
    const { x, z } = this.point;
    const least = REGULARIZATION * this.balance;
    for (let pair = firstBounded; pair < x.length; pair++) inverseX[pair] = 1 / x[pair];
    const root = Math.sqrt(meanProduct / this.balance);
    for (let column = 0; column < firstBounded; column++) {
      const distance = FREE_DISTANCE * (Math.abs(x[column]) + Math.max(1, root));
      weight[column] = 1 / (meanProduct / (distance * distance) + least);
    }
    for (let column = firstBounded; column < columnCount; column++) {
      let stiffness = z[column] * inverseX[column] + least;
      if (column >= firstBoxed) stiffness += z[column + range.length] * inverseX[column + range.length];
      weight[column] = 1 / stiffness;
    }
  }

  /** The direction that changes the product of each pair by `change`, to first order. A `rough` one is not refined. */
  solve(change: Float64Array, direction: Iterate, rough: boolean = false): void {
    this.reduce(change, direction.x);
    direction.y.set(this.rowResidual);
    this.system.solve(direction.x, direction.y);
    if (this.isDoubtful && !rough)
      this.isDoubtful = this.refinement.refine(direction, this.rowResidual, this.allowedError);
    this.complete(change, direction);
  }

  private reduce(change: Float64Array, target: Float64Array): void {
    const { dualResidual, rangeResidual, inverseX } = this;
    const { firstBoxed, columnCount } = this.form;
    const { z } = this.point;
    for (let column = 0; column < columnCount; column++) {
      target[column] = dualResidual[column] - change[column] * inverseX[column];
    }
    for (let boxed = 0; boxed < rangeResidual.length; boxed++) {
      const pair = columnCount + boxed;
      target[firstBoxed + boxed] += (change[pair] - z[pair] * rangeResidual[boxed]) * inverseX[pair];
    }
  }

  /** Fills in what the reduction to the Newton system eliminated, and measures how far the direction can be followed. */
  private complete(change: Float64Array, direction: Iterate): void {
    const { rangeResidual, inverseX } = this;
    const { firstBounded, firstBoxed, columnCount } = this.form;
    const { x: stepX, z: stepZ } = direction;
    const { z } = this.point;
    for (let boxed = 0; boxed < rangeResidual.length; boxed++) {
      stepX[columnCount + boxed] = rangeResidual[boxed] - stepX[firstBoxed + boxed];
    }
    let primalFall = 1e-9;
    let dualFall = 1e-9;
    for (let pair = firstBounded; pair < z.length; pair++) {
      const relative = stepX[pair] * inverseX[pair];
      const step = change[pair] * inverseX[pair] - z[pair] * relative;
      stepZ[pair] = step;
      if (-relative > primalFall) primalFall = -relative;
      if (-step > dualFall * z[pair]) dualFall = -step / z[pair];
    }
    direction.primalReach = 1 / primalFall;
    direction.dualReach = 1 / dualFall;
  }
}

import type { LinearProgram, SparseMatrix } from "../model.ts";
import { nearestPowerOfTwo, type ScaleFactors } from "./scaling.ts";

/**
 * The program as the simplex sees it: minimise `cost · x` subject to `[A I] x = 0` and bounds on all of x.
 * Variable `columnCount + i` is the logical of row i: minus its scaled activity.
 */
export class ScaledProgram {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly variableCount: number;
  /** `[A I]` by columns, without zeros unless they hold places for `Simplex.rewriteRow`. */
  readonly matrix: SparseMatrix;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The caller's value of a column, or activity of a row, is `unit` times ours. Negative for logicals. */
  readonly unit: Float64Array;
  /** The caller's objective is `costUnit` times ours. */
  costUnit = Number.NaN;

  constructor(
    program: LinearProgram,
    readonly factors: ScaleFactors,
    private readonly scalesCosts: boolean,
    keepsZeros = false,
  ) {
    const columnCount = program.cost.length;
    this.columnCount = columnCount;
    this.rowCount = program.rowLower.length;
    this.variableCount = columnCount + this.rowCount;
    this.matrix = scaleAndAppendIdentity(program.matrix, factors, keepsZeros);
    this.cost = new Float64Array(this.variableCount);
    this.lower = new Float64Array(this.variableCount);
    this.upper = new Float64Array(this.variableCount);
    this.unit = new Float64Array(this.variableCount);
    this.unit.set(factors.column);
    for (let column = 0; column < columnCount; column++) {
      this.setBounds(column, program.columnLower[column], program.columnUpper[column]);
    }
    for (let row = 0; row < this.rowCount; row++) {
      this.unit[columnCount + row] = -1 / factors.row[row];
      this.setBounds(columnCount + row, program.rowLower[row], program.rowUpper[row]);
    }
    this.setCosts(program.cost);
  }

  /** Takes the caller's units. */
  setBounds(variable: number, lower: number, upper: number): void {
    const unit = this.unit[variable];
    this.lower[variable] = (unit > 0 ? lower : upper) / unit;
    this.upper[variable] = (unit > 0 ? upper : lower) / unit;
  }

  /** Takes the caller's units. Costs that are all small are scaled up, or the dual tolerance would swallow them. */
  setCosts(costs: ArrayLike<number>): void {
    const { cost, unit, columnCount } = this;
    let largest = 0;
    for (let column = 0; column < columnCount; column++) {
      cost[column] = costs[column] * unit[column];
      if (Math.abs(cost[column]) > largest) largest = Math.abs(cost[column]);
    }
    this.costUnit = this.scalesCosts && largest > 0 && largest < 1 ? nearestPowerOfTwo(largest) : 1;
    if (this.costUnit !== 1) for (let column = 0; column < columnCount; column++) cost[column] /= this.costUnit;
  }

  /** The caller's program as it now stands. */
  unscaled(): LinearProgram {
    const { columnCount, rowCount, unit, lower, upper, factors } = this;
    const start = this.matrix.start.subarray(0, columnCount + 1);
    const index = this.matrix.index.subarray(0, start[columnCount]);
    const value = this.matrix.value.slice(0, start[columnCount]);
    const cost = new Float64Array(columnCount);
    const columnLower = new Float64Array(columnCount);
    const columnUpper = new Float64Array(columnCount);
    for (let column = 0; column < columnCount; column++) {
      cost[column] = (this.cost[column] * this.costUnit) / unit[column];
      columnLower[column] = lower[column] * unit[column];
      columnUpper[column] = upper[column] * unit[column];
      for (let k = start[column]; k < start[column + 1]; k++) value[k] /= unit[column] * factors.row[index[k]];
    }
    const rowLower = new Float64Array(rowCount);
    const rowUpper = new Float64Array(rowCount);
    for (let row = 0; row < rowCount; row++) {
      rowLower[row] = upper[columnCount + row] * unit[columnCount + row];
      rowUpper[row] = lower[columnCount + row] * unit[columnCount + row];
    }
    return { cost, columnLower, columnUpper, rowLower, rowUpper, matrix: { start, index, value } };
  }
}

function scaleAndAppendIdentity(source: SparseMatrix, factors: ScaleFactors, keepsZeros: boolean): SparseMatrix {
  const { row: rowFactor, column: columnFactor } = factors;
  const { start: sourceStart, index: sourceIndex, value: sourceValue } = source;
  const columnCount = columnFactor.length;
  const rowCount = rowFactor.length;
  const start = new Int32Array(columnCount + rowCount + 1);
  const index = new Int32Array(sourceStart[columnCount] + rowCount);
  const value = new Float64Array(index.length);
  let used = 0;
  for (let column = 0; column < columnCount; column++) {
    for (let k = sourceStart[column], last = sourceStart[column + 1]; k < last; k++) {
      if (sourceValue[k] === 0 && !keepsZeros) continue;
      index[used] = sourceIndex[k];
      value[used++] = sourceValue[k] * rowFactor[sourceIndex[k]] * columnFactor[column];
    }
    start[column + 1] = used;
  }
  for (let row = 0; row < rowCount; row++) {
    index[used] = row;
    value[used++] = 1;
    start[columnCount + row + 1] = used;
  }
  return { start, index, value };
}

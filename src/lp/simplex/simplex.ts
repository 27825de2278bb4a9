import { IndexedVector } from "../../sparse/indexed-vector.ts";
import type { Basis, LinearProgram, SparseMatrix } from "../model.ts";
import { Driver } from "./driver.ts";
import { joined, withColumns, withoutRows, withRows } from "./edits.ts";
import { Monitor } from "./monitor.ts";
import {
  type Settings,
  type SimplexLimits,
  type SimplexOptions,
  type SimplexStats,
  type SimplexStatus,
  type SimplexStopReason,
  settingsFrom,
} from "./options.ts";
import { ScaledProgram } from "./scaled-program.ts";
import { equilibrate, nearestPowerOfTwo, type ScaleFactors, scaleFactors, unitFactors } from "./scaling.ts";
import { Snapshot } from "./snapshot.ts";
import { readBasis, writeBasis } from "./statuses.ts";

export type { SimplexLimits, SimplexOptions, SimplexStats, SimplexStatus, SimplexStopReason };

/** A vector by variable in the caller's units, with views of its two parts. It is filled when first read. */
class Output {
  readonly all: Float64Array;
  readonly columns: Float64Array;
  readonly rows: Float64Array;
  current = false;

  constructor({ variableCount, columnCount }: ScaledProgram) {
    this.all = new Float64Array(variableCount);
    this.columns = this.all.subarray(0, columnCount);
    this.rows = this.all.subarray(columnCount);
  }
}

/**
 * A linear program with a basis that is kept from one solve to the next. It minimises. Everything passed in or out
 * is in the caller's units, and arrays passed in are copied. Arrays handed out are overwritten by later calls.
 *
 * Variables are numbered columns first, then `columnCount + row` for each row's activity r. The basis matrix B is
 * made of columns of `[A -I]`, from `A x - r = 0`.
 */
export class Simplex {
  private readonly settings: Settings;
  private readonly monitor: Monitor;
  private driver: Driver;
  private primalOutput: Output;
  private dualOutput: Output;
  private inverseOutput: IndexedVector | undefined = undefined;
  private status: SimplexStatus | undefined = undefined;
  private snapshot: Snapshot | undefined = undefined;
  private savedStatus: SimplexStatus | undefined = undefined;

  /** With `keepsZeros`, a zero in the matrix holds a place that `rewriteRow` can fill. */
  constructor(
    program: LinearProgram,
    options: SimplexOptions = {},
    private readonly keepsZeros = false,
  ) {
    this.settings = settingsFrom(options);
    this.monitor = new Monitor(this.settings);
    const rowCount = program.rowLower.length;
    const { scaling } = this.settings;
    const factors = scaling ? scaleFactors(program.matrix, rowCount) : unitFactors(rowCount, program.cost.length);
    this.driver = new Driver(new ScaledProgram(program, factors, scaling, keepsZeros), this.monitor, this.settings);
    this.primalOutput = new Output(this.driver.program);
    this.dualOutput = new Output(this.driver.program);
  }

  solve(limits: SimplexLimits = {}): SimplexStatus {
    const { program } = this.driver;
    this.monitor.beginSolve(limits, program.variableCount);
    const status = this.driver.solve((limits.cutoff ?? Infinity) / program.costUnit, limits.isRough ?? false);
    this.monitor.endSolve();
    this.setStatus(status);
    return status;
  }

  private setStatus(status: SimplexStatus | undefined): void {
    this.status = status;
    this.primalOutput.current = false;
    this.dualOutput.current = false;
  }

  /** For crossover, which builds a basis in place. The next `solve` makes the outputs true again. */
  get internals(): Driver {
    return this.driver;
  }

  get columnCount(): number {
    return this.driver.program.columnCount;
  }

  get rowCount(): number {
    return this.driver.program.rowCount;
  }

  /** Over all solves. */
  get iterations(): number {
    return this.monitor.iterations;
  }

  get stats(): SimplexStats {
    return this.monitor.stats;
  }

  /** Set after `stopped`. */
  get stopReason(): SimplexStopReason | undefined {
    return this.monitor.stopReason;
  }

  /** The cost of the basic solution, which after `stopped` need not be a bound. After `cutoff`, the bound proved. */
  get objective(): number {
    const { dual, solution, program } = this.driver;
    if (this.status === "unbounded") return -Infinity;
    return (this.status === "cutoff" ? dual.objective : solution.objective()) * program.costUnit;
  }

  /** After `unbounded`, a feasible point. */
  get values(): Float64Array {
    return this.primalValues().columns;
  }

  get rowActivities(): Float64Array {
    return this.primalValues().rows;
  }

  /** y: positive where a row presses on its lower bound. */
  get duals(): Float64Array {
    return this.dualValues().rows;
  }

  /** c - Aᵀy. */
  get reducedCosts(): Float64Array {
    return this.dualValues().columns;
  }

  /**
   * After `infeasible`: duals y that give a zero objective a positive bound, that is, the least `y · r` within the
   * row bounds exceeds the greatest `y · A x` within the column bounds. All zero if some lower bound exceeds its upper.
   */
  get farkasRay(): Float64Array {
    const { solution, dual, program } = this.driver;
    const ray = new Float64Array(program.rowCount);
    const { index, value, count } = solution.inverseRow;
    for (let k = 0; k < count; k++) {
      const row = index[k];
      const logical = program.columnCount + row;
      const entry = dual.proofSign * value[row];
      // The proof counted as zero an entry that presses on a missing bound.
      if (Number.isFinite(entry > 0 ? program.lower[logical] : program.upper[logical])) {
        ray[row] = entry / program.unit[logical];
      }
    }
    return ray;
  }

  /** After `unbounded`: a direction, by column, that keeps `values` feasible and lowers the cost. */
  get unboundedRay(): Float64Array {
    const { ray, program } = this.driver;
    return ray.slice(0, program.columnCount).map((entry, column) => entry * program.unit[column]);
  }

  private primalValues(): Output {
    const output = this.primalOutput;
    if (output.current) return output;
    const { solution, program, feasiblePoint } = this.driver;
    const { all } = output;
    const { unit } = program;
    const unbounded = this.status === "unbounded";
    for (let variable = 0; variable < all.length; variable++) {
      // Adding zero turns -0 into 0.
      all[variable] = (unbounded ? feasiblePoint[variable] : solution.currentValue(variable)) * unit[variable] + 0;
    }
    output.current = true;
    return output;
  }

  private dualValues(): Output {
    const output = this.dualOutput;
    if (output.current) return output;
    const { solution, program } = this.driver;
    if (!solution.factored) solution.factorize();
    if (!solution.dualsCurrent) solution.computeDuals();
    const { all } = output;
    const { unit, costUnit } = program;
    const { reducedCost } = solution;
    for (let variable = 0; variable < all.length; variable++) {
      all[variable] = (reducedCost[variable] * costUnit) / unit[variable] + 0;
    }
    output.current = true;
    return output;
  }

  setColumnBounds(column: number, lower: number, upper: number): void {
    const { program, solution } = this.driver;
    program.setBounds(column, lower, upper);
    solution.touch(column);
  }

  setRowBounds(row: number, lower: number, upper: number): void {
    this.setColumnBounds(this.columnCount + row, lower, upper);
  }

  /** Gives a short row new coefficients and sides, and keeps the basis. `columns` must be the ones that it has. */
  rewriteRow(row: number, columns: Int32Array, entries: Float64Array, lower: number, upper: number): void {
    const { program, solution } = this.driver;
    const { unit, factors } = program;
    let largest = 0;
    for (let entry = 0; entry < columns.length; entry++) {
      largest = Math.max(largest, Math.abs(entries[entry]) * unit[columns[entry]]);
    }
    const scaled = largest * factors.row[row];
    if (this.settings.scaling && largest > 0 && (scaled > 2 || scaled < 0.5)) {
      factors.row[row] = nearestPowerOfTwo(1 / largest);
      unit[program.columnCount + row] = -1 / factors.row[row];
    }
    solution.pivotRow.rewrite(row, columns, entries, factors.row[row]);
    solution.factored = false;
    solution.valuesCurrent = false;
    solution.dualsCurrent = false;
    this.setRowBounds(row, lower, upper);
  }

  setCosts(costs: ArrayLike<number>): void {
    const { program, solution } = this.driver;
    program.setCosts(costs);
    solution.costsChanged = true;
    solution.restoreCosts();
    this.snapshot = undefined;
  }

  /** `rows` holds one vector for each new row, indexed by column. The new rows start basic. */
  addRows(rows: SparseMatrix, lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    const { program } = this.driver;
    const { row, column } = program.factors;
    const factors = { row: joined(row, this.factorsFor(rows, lower.length, column)), column };
    this.replace(withRows(program.unscaled(), rows, lower, upper), factors, this.getBasis(), (variable) => variable);
  }

  /** Later rows move up. The basis stays optimal if the rows removed were basic. */
  removeRows(rows: ArrayLike<number>): void {
    const { program } = this.driver;
    const { columnCount } = program;
    const newRow = new Int32Array(program.rowCount);
    for (let k = 0; k < rows.length; k++) newRow[rows[k]] = -1;
    for (let row = 0, kept = 0; row < newRow.length; row++) if (newRow[row] === 0) newRow[row] = kept++;
    const isKept = (_: number, row: number): boolean => newRow[row] >= 0;
    const { columnStatus, rowStatus } = this.getBasis();
    this.replace(
      withoutRows(program.unscaled(), newRow),
      { row: program.factors.row.filter(isKept), column: program.factors.column },
      { columnStatus, rowStatus: rowStatus.filter(isKept) },
      (variable) => {
        if (variable < columnCount) return variable;
        return newRow[variable - columnCount] < 0 ? -1 : columnCount + newRow[variable - columnCount];
      },
    );
  }

  /** The new columns start nonbasic. */
  addColumns(columns: SparseMatrix, cost: ArrayLike<number>, lower: ArrayLike<number>, upper: ArrayLike<number>): void {
    const { program } = this.driver;
    const { row, column } = program.factors;
    this.replace(
      withColumns(program.unscaled(), columns, cost, lower, upper),
      { row, column: joined(column, this.factorsFor(columns, cost.length, row)) },
      this.getBasis(),
      (variable) => (variable < program.columnCount ? variable : variable + cost.length),
    );
  }

  private factorsFor(vectors: SparseMatrix, count: number, across: Float64Array): Float64Array {
    if (!this.settings.scaling) return new Float64Array(count).fill(1);
    return equilibrate({ ...vectors, start: vectors.start.subarray(0, count + 1) }, across);
  }

  /** Moves to a program of another size. `renumber` gives each old variable's new number, or -1. */
  private replace(
    program: LinearProgram,
    factors: ScaleFactors,
    basis: Basis,
    renumber: (variable: number) => number,
  ): void {
    const old = this.driver;
    const scaled = new ScaledProgram(program, factors, this.settings.scaling, this.keepsZeros);
    const driver = new Driver(scaled, this.monitor, this.settings);
    const { solution, pricing } = driver;
    writeBasis(solution, pricing.weight, basis);
    solution.applyBounds();
    old.solution.basic.forEach((oldVariable, oldPosition) => {
      const variable = renumber(oldVariable);
      const position = variable < 0 ? -1 : solution.positionOf[variable];
      if (position < 0) return;
      pricing.weight[position] = old.pricing.weight[oldPosition];
      solution.basicValue[position] = old.solution.basicValue[oldPosition];
    });
    driver.warm = old.warm;
    this.driver = driver;
    this.primalOutput = new Output(driver.program);
    this.dualOutput = new Output(driver.program);
    this.inverseOutput = undefined;
    this.snapshot = undefined;
    this.status = undefined;
  }

  getBasis(): Basis {
    return readBasis(this.driver.solution);
  }

  /** Any basis will do: one that is singular, or has too many or too few basic variables, is repaired. */
  setBasis(basis: Basis): void {
    writeBasis(this.driver.solution, this.driver.pricing.weight, basis);
    this.driver.warm = true;
  }

  /** Remembers the bounds, the basis and its solution, until the next `save` or change of costs or of the matrix. */
  save(): void {
    this.snapshot ??= new Snapshot(this.driver);
    this.snapshot.take();
    this.savedStatus = this.status;
  }

  /** Returns to what `save` remembered, bounds included. May be called any number of times. */
  restore(): void {
    if (this.snapshot === undefined) throw new Error("restore() needs a save() of the same program");
    this.snapshot.restore();
    this.setStatus(this.savedStatus === "optimal" ? "optimal" : undefined);
  }

  /** The variable at a position of the basis. Positions run from 0 to `rowCount - 1`. */
  basicVariable(position: number): number {
    const { solution } = this.driver;
    if (!solution.factored) solution.factorize();
    return solution.basic[position];
  }

  /** A row of B⁻¹, by row: the multipliers w for which `w · (A x - r) = 0` is that row of the tableau. */
  basisInverseRow(position: number): Float64Array {
    const { solution, program } = this.driver;
    const basicUnit = program.unit[this.basicVariable(position)];
    const result = this.inverseVector();
    solution.factor.addAtPosition(position, 1);
    solution.factor.solveTransposed(result, false);
    const { index, value, count } = result;
    for (let k = 0; k < count; k++) value[index[k]] *= basicUnit * program.factors.row[index[k]];
    return value;
  }

  /** A column of B⁻¹, by position: how the basic variables change as the activity of a nonbasic `row` rises by one. */
  basisInverseColumn(row: number): Float64Array {
    const { solution, program } = this.driver;
    const result = this.inverseVector();
    solution.factor.addColumn(program.columnCount + row, 1);
    solution.factor.solve(result, false);
    const { index, value, count } = result;
    for (let k = 0; k < count; k++)
      value[index[k]] *= program.unit[solution.basic[index[k]]] * program.factors.row[row];
    return value;
  }

  /** Where the latest `basisInverseRow` or `basisInverseColumn` may be other than zero. */
  get inverseSupport(): Int32Array {
    const { index, count } = this.inverseVector();
    return index.subarray(0, count);
  }

  private inverseVector(): IndexedVector {
    if (!this.driver.solution.factored) this.driver.solution.factorize();
    this.inverseOutput ??= new IndexedVector(this.rowCount);
    return this.inverseOutput;
  }
}

import type { IndexedVector } from "../../sparse/indexed-vector.ts";
import { subtractDense, subtractMultiple } from "../../sparse/lu/kernels.ts";
import { TINY } from "../../sparse/lu/triangular-solves.ts";
import type { ScaledProgram } from "./scaled-program.ts";

/** A row summed from more entries than this, for each variable, is not worth packing. */
const DENSE_ROW = 0.3;
/** What an entry of a packed row costs, with its share of the ratio test, beside one of a dense row. */
const PACKING_COST = 4;

/**
 * One row of the tableau, over the variables that can enter the basis. It is summed from a copy of A by rows in
 * which those columns come first (Bixby and Martin 2000), so basic and fixed columns cost nothing.
 */
export class PivotRow {
  /** The row's entries. A dense row lists every variable, with zero for those not included. */
  variable: Int32Array;
  value: Float64Array;
  count = 0;
  /** All the work so far, in entries touched. */
  effort = 0;
  private readonly everyVariable: Int32Array;
  private readonly packedVariable: Int32Array;
  private readonly packedValue: Float64Array;
  private readonly included: Uint8Array;
  private readonly rowStart: Int32Array;
  /** Entries from `rowStart` up to this belong to included columns. */
  private readonly includedEnd: Int32Array;
  private readonly rowColumn: Int32Array;
  private readonly rowValue: Float64Array;
  /** Link each entry of the matrix by columns with its place in the copy by rows. */
  private readonly placeOfEntry: Int32Array;
  private readonly entryOfPlace: Int32Array;
  /** By variable. It is `value` for a dense row, and all zero otherwise. */
  private readonly sum: Float64Array;

  /** Starts with every column included. */
  constructor(private readonly program: ScaledProgram) {
    const { rowCount, columnCount, variableCount } = program;
    const { start, index, value } = program.matrix;
    const entries = start[columnCount];
    this.everyVariable = new Int32Array(variableCount);
    for (let variable = 0; variable < variableCount; variable++) this.everyVariable[variable] = variable;
    this.packedVariable = new Int32Array(Math.ceil(DENSE_ROW * variableCount) + 1);
    this.packedValue = new Float64Array(this.packedVariable.length);
    this.variable = this.packedVariable;
    this.value = this.packedValue;
    this.included = new Uint8Array(variableCount).fill(1, 0, columnCount);
    this.sum = new Float64Array(variableCount);
    const rowStart = new Int32Array(rowCount + 1);
    for (let k = 0; k < entries; k++) rowStart[index[k] + 1]++;
    for (let row = 0; row < rowCount; row++) rowStart[row + 1] += rowStart[row];
    const end = rowStart.slice(0, rowCount);
    const rowColumn = new Int32Array(entries);
    const rowValue = new Float64Array(entries);
    const placeOfEntry = new Int32Array(entries);
    const entryOfPlace = new Int32Array(entries);
    for (let column = 0; column < columnCount; column++) {
      for (let k = start[column], last = start[column + 1]; k < last; k++) {
        const place = end[index[k]]++;
        rowColumn[place] = column;
        rowValue[place] = value[k];
        placeOfEntry[k] = place;
        entryOfPlace[place] = k;
      }
    }
    this.rowStart = rowStart;
    this.includedEnd = end;
    this.rowColumn = rowColumn;
    this.rowValue = rowValue;
    this.placeOfEntry = placeOfEntry;
    this.entryOfPlace = entryOfPlace;
  }

  include(variable: number, included: boolean): void {
    const flag = included ? 1 : 0;
    if (this.included[variable] === flag) return;
    this.included[variable] = flag;
    if (variable < this.program.columnCount) this.moveAcross(variable, included);
  }

  private moveAcross(column: number, inward: boolean): void {
    const { includedEnd, rowColumn, rowValue, placeOfEntry, entryOfPlace } = this;
    const { start, index, value } = this.program.matrix;
    for (let k = start[column], last = start[column + 1]; k < last; k++) {
      const border = inward ? includedEnd[index[k]]++ : --includedEnd[index[k]];
      const place = placeOfEntry[k];
      const other = entryOfPlace[border];
      rowColumn[place] = rowColumn[border];
      rowValue[place] = rowValue[border];
      entryOfPlace[place] = other;
      placeOfEntry[other] = place;
      rowColumn[border] = column;
      rowValue[border] = value[k];
      entryOfPlace[border] = k;
      placeOfEntry[k] = border;
    }
  }

  /** Overwrites a row of A, here and in the program, with `scale` times the entries given. No place is added. */
  rewrite(row: number, columns: Int32Array, entries: Float64Array, scale: number): void {
    const { rowColumn, rowValue, entryOfPlace } = this;
    const { matrix, unit } = this.program;
    for (let place = this.rowStart[row], last = this.rowStart[row + 1]; place < last; place++) {
      const column = rowColumn[place];
      let entry = 0;
      while (columns[entry] !== column) entry++;
      rowValue[place] = entries[entry] * scale * unit[column];
      matrix.value[entryOfPlace[place]] = rowValue[place];
    }
  }

  get isDense(): boolean {
    return this.value === this.sum;
  }

  /** The entry of one variable. */
  entryOf(variable: number): number {
    if (this.isDense) return this.sum[variable];
    const at = this.variable.indexOf(variable);
    return at >= 0 && at < this.count ? this.value[at] : 0;
  }

  /** Subtracts `multiple` times the row from a vector by variable. */
  subtractFrom(target: Float64Array, multiple: number): void {
    if (this.isDense) subtractDense(target, multiple, this.value);
    else subtractMultiple(target, multiple, this.variable, this.value, 0, this.count);
  }

  /** Subtracts `multipliersᵀ [A I]` from a vector by variable, whether included or not. Slack rows cost nothing. */
  subtractRows(target: Float64Array, multipliers: IndexedVector): void {
    const { rowStart, rowColumn, rowValue } = this;
    const { index: rows, value: multiplier, count } = multipliers;
    const { columnCount } = this.program;
    for (let k = 0; k < count; k++) {
      const row = rows[k];
      target[columnCount + row] -= multiplier[row];
      subtractMultiple(target, multiplier[row], rowColumn, rowValue, rowStart[row], rowStart[row + 1]);
    }
  }

  /** Includes just the variables whose direction is not zero. */
  follow(direction: Int8Array): void {
    const { included } = this;
    for (let variable = 0; variable < direction.length; variable++) {
      if (included[variable] !== +(direction[variable] !== 0)) this.include(variable, direction[variable] !== 0);
    }
  }

  /** Becomes `multipliersᵀ [A I]`. */
  compute(multipliers: IndexedVector): void {
    const { rowStart, includedEnd } = this;
    const { index: rows, count: rowCount } = multipliers;
    if (this.isDense) this.sum.fill(0);
    const limit = DENSE_ROW * this.sum.length;
    let entries = rowCount;
    for (let k = 0; k < rowCount && entries <= limit; k++) entries += includedEnd[rows[k]] - rowStart[rows[k]];
    if (entries > limit) this.computeDense(multipliers);
    else this.computePacked(multipliers);
    this.effort += this.isDense ? this.count : PACKING_COST * entries;
  }

  private computeDense(multipliers: IndexedVector): void {
    const { rowStart, includedEnd, included, rowColumn, rowValue, sum } = this;
    const { index: rows, value: multiplier, count: rowCount } = multipliers;
    const { columnCount } = this.program;
    for (let k = 0; k < rowCount; k++) {
      const row = rows[k];
      sum[columnCount + row] = included[columnCount + row] * multiplier[row];
      this.effort += includedEnd[row] - rowStart[row];
      subtractMultiple(sum, -multiplier[row], rowColumn, rowValue, rowStart[row], includedEnd[row]);
    }
    this.variable = this.everyVariable;
    this.value = sum;
    this.count = sum.length;
  }

  private computePacked(multipliers: IndexedVector): void {
    const { rowStart, includedEnd, included, rowColumn, rowValue, sum, packedVariable, packedValue } = this;
    const { index: rows, value: multiplier, count: rowCount } = multipliers;
    const { columnCount } = this.program;
    let listed = 0;
    for (let i = 0; i < rowCount; i++) {
      const row = rows[i];
      const factor = multiplier[row];
      packedVariable[listed] = columnCount + row;
      sum[columnCount + row] = included[columnCount + row] * factor;
      listed += included[columnCount + row];
      for (let k = rowStart[row], last = includedEnd[row]; k < last; k++) {
        // A column that cancels to zero is listed again; packing finds it empty the second time.
        const column = rowColumn[k];
        const before = sum[column];
        packedVariable[listed] = column;
        listed += +(before === 0);
        sum[column] = before + factor * rowValue[k];
      }
    }
    let count = 0;
    for (let k = 0; k < listed; k++) {
      const variable = packedVariable[k];
      const total = sum[variable];
      sum[variable] = 0;
      packedVariable[count] = variable;
      packedValue[count] = total;
      count += +(Math.abs(total) > TINY);
    }
    this.variable = packedVariable;
    this.value = packedValue;
    this.count = count;
  }
}

import type { LinearProgram, SparseMatrix } from "../model.ts";

export function joined(first: Float64Array, second: ArrayLike<number>): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** A spread would give the program another layout, and V8 would compile all that reads it again. */
function withOtherRows(
  { cost, columnLower, columnUpper }: LinearProgram,
  rowLower: Float64Array,
  rowUpper: Float64Array,
  matrix: SparseMatrix,
): LinearProgram {
  return { cost, columnLower, columnUpper, rowLower, rowUpper, matrix };
}

/** `rows` holds the new rows, indexed by column. */
export function withRows(
  program: LinearProgram,
  rows: SparseMatrix,
  lower: ArrayLike<number>,
  upper: ArrayLike<number>,
): LinearProgram {
  const old = program.matrix;
  const columnCount = program.cost.length;
  const start = new Int32Array(columnCount + 1);
  for (let k = rows.start[0]; k < rows.start[lower.length]; k++) start[rows.index[k] + 1]++;
  for (let column = 0; column < columnCount; column++) {
    start[column + 1] += start[column] + old.start[column + 1] - old.start[column];
  }
  const index = new Int32Array(start[columnCount]);
  const value = new Float64Array(start[columnCount]);
  const end = start.slice();
  for (let column = 0; column < columnCount; column++) {
    for (let k = old.start[column]; k < old.start[column + 1]; k++) {
      index[end[column]] = old.index[k];
      value[end[column]++] = old.value[k];
    }
  }
  for (let row = 0; row < lower.length; row++) {
    for (let k = rows.start[row]; k < rows.start[row + 1]; k++) {
      const at = end[rows.index[k]]++;
      index[at] = program.rowLower.length + row;
      value[at] = rows.value[k];
    }
  }
  return withOtherRows(program, joined(program.rowLower, lower), joined(program.rowUpper, upper), {
    start,
    index,
    value,
  });
}

/** `newRow` gives each row's new number, in the same order, or -1 to remove it. */
export function withoutRows(program: LinearProgram, newRow: Int32Array): LinearProgram {
  const old = program.matrix;
  const start = new Int32Array(old.start.length);
  const index = new Int32Array(old.index.length);
  const value = new Float64Array(old.index.length);
  let used = 0;
  for (let column = 0; column < program.cost.length; column++) {
    for (let k = old.start[column]; k < old.start[column + 1]; k++) {
      if (newRow[old.index[k]] < 0) continue;
      index[used] = newRow[old.index[k]];
      value[used++] = old.value[k];
    }
    start[column + 1] = used;
  }
  const kept = (sides: Float64Array): Float64Array => sides.filter((_, row) => newRow[row] >= 0);
  return withOtherRows(program, kept(program.rowLower), kept(program.rowUpper), { start, index, value });
}

export function withColumns(
  program: LinearProgram,
  columns: SparseMatrix,
  cost: ArrayLike<number>,
  lower: ArrayLike<number>,
  upper: ArrayLike<number>,
): LinearProgram {
  const old = program.matrix;
  const oldCount = program.cost.length;
  const first = columns.start[0];
  const last = columns.start[cost.length];
  const start = new Int32Array(oldCount + cost.length + 1);
  start.set(old.start);
  for (let k = 1; k <= cost.length; k++) start[oldCount + k] = old.index.length + columns.start[k] - first;
  const index = new Int32Array(old.index.length + last - first);
  index.set(old.index);
  index.set(columns.index.subarray(first, last), old.index.length);
  return {
    ...program,
    cost: joined(program.cost, cost),
    columnLower: joined(program.columnLower, lower),
    columnUpper: joined(program.columnUpper, upper),
    matrix: { start, index, value: joined(old.value, columns.value.subarray(first, last)) },
  };
}

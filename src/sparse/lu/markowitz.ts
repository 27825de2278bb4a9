import type { SparseMatrix } from "../matrix.ts";
import { REAL_ZERO } from "../real-zero.ts";
import { CountLists } from "./count-lists.ts";
import { DenseTail, WORK_BETWEEN_POLLS } from "./dense-tail.ts";
import { VectorFile } from "./entry-pool.ts";
import type { PivotSequence } from "./pivot-sequence.ts";
import { TINY } from "./triangular-solves.ts";

/** The search ends after this many rows and columns, once it has a candidate (Zlatev 1980). */
const SEARCH_LENGTH = 4;
const SPARE_ENTRIES = 4;
/** An active submatrix this full, and at least this large, is finished as a dense one. */
const DENSE_SHARE = 0.3;
const SMALLEST_DENSE = 40;

/**
 * Gaussian elimination of what the singletons leave. Each pivot has a low Markowitz (1957) count among the entries
 * that are at least `threshold` times the largest of their column; the search follows Suhl and Suhl (1990).
 */
export class Markowitz {
  /** Entries touched by the last elimination. */
  work: number = REAL_ZERO;
  /** The active submatrix: columns (by basis position) with values, rows as patterns only. */
  private readonly columns: VectorFile;
  private readonly rows: VectorFile;
  private readonly columnLists: CountLists;
  private readonly rowLists: CountLists;
  /** The largest magnitude in each column; negative when it must be recomputed. */
  private readonly columnLargest: Float64Array;
  /** The pivot column over the pivot, by row; zero between pivots. */
  private readonly multiplier: Float64Array;
  /** Equals `visit` for the rows of the pivot column that the column being updated already has. */
  private readonly seen: Int32Array;
  private visit = 0;
  /** Entries passed over in looking for one. */
  private searchWork = 0;
  private activeEntries = 0;
  private pivotRow = -1;
  private pivotPosition = -1;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly basic: Int32Array,
    private readonly pivots: PivotSequence,
  ) {
    const size = basic.length;
    this.columns = new VectorFile(size, 4 * size);
    this.rows = new VectorFile(size, 4 * size);
    this.columnLists = new CountLists(size);
    this.rowLists = new CountLists(size);
    this.columnLargest = new Float64Array(size);
    this.multiplier = new Float64Array(size);
    this.seen = new Int32Array(size);
  }

  /** Pivots until no acceptable entry is left. `rowCount` holds the length of each active row. */
  eliminate(rowCount: Int32Array, threshold: number, interrupt?: () => boolean): void {
    this.load(rowCount);
    this.searchWork = 0;
    let nextPoll = WORK_BETWEEN_POLLS;
    for (let active = this.basic.length - this.pivots.count; active > 0; active--) {
      if (active >= SMALLEST_DENSE && this.activeEntries > DENSE_SHARE * active * active) {
        const tail = new DenseTail(this.columns, this.pivots);
        tail.eliminate(threshold, interrupt);
        this.work += tail.work / 2;
        return;
      }
      if (!this.findPivot(threshold)) return;
      this.pivot();
      if (this.work + this.searchWork < nextPoll) continue;
      if (interrupt?.()) return;
      nextPoll = this.work + this.searchWork + WORK_BETWEEN_POLLS;
    }
  }

  private load(rowCount: Int32Array): void {
    const { basic, columns, rows, columnLists, rowLists } = this;
    const { start, index, value } = this.matrix;
    const { slotOfRow, slotOfPosition } = this.pivots;
    columns.pool.used = 0;
    rows.pool.used = 0;
    columnLists.clear();
    rowLists.clear();
    this.seen.fill(0);
    this.visit = 0;
    this.activeEntries = 0;
    for (let row = 0; row < basic.length; row++) {
      if (slotOfRow[row] >= 0) continue;
      rows.open(row, rowCount[row] + SPARE_ENTRIES);
      rowLists.add(row, rowCount[row]);
      this.activeEntries += rowCount[row];
    }
    const rowIndex = rows.pool.index;
    const rowEnd = rows.end;
    for (let position = 0; position < basic.length; position++) {
      if (slotOfPosition[position] >= 0) continue;
      const variable = basic[position];
      const last = start[variable + 1];
      columns.open(position, last - start[variable] + SPARE_ENTRIES);
      const { index: columnIndex, value: columnValue } = columns.pool;
      let at = columns.start[position];
      for (let k = start[variable]; k < last; k++) {
        const row = index[k];
        if (slotOfRow[row] >= 0) continue;
        columnIndex[at] = row;
        columnValue[at++] = value[k];
        rowIndex[rowEnd[row]++] = position;
      }
      columns.end[position] = at;
      columnLists.add(position, at - columns.start[position]);
      this.columnLargest[position] = -1;
    }
    this.work = columns.pool.used;
  }

  private largestIn(position: number): number {
    let largest = this.columnLargest[position];
    if (largest >= 0) return largest;
    const { value } = this.columns.pool;
    for (let k = this.columns.start[position], last = this.columns.end[position]; k < last; k++) {
      const size = Math.abs(value[k]);
      if (size > largest) largest = size;
    }
    this.columnLargest[position] = largest;
    return largest;
  }

  private findPivot(threshold: number): boolean {
    const { columnLists, rowLists } = this;
    const { start: columnStart, end: columnEnd } = this.columns;
    const { start: rowStart, end: rowEnd } = this.rows;
    const { index, value } = this.columns.pool;
    const rowIndex = this.rows.pool.index;
    const active = this.basic.length - this.pivots.count;
    let best = Infinity;
    let searched = 0;
    for (let count = 1; count <= active; count++) {
      for (let position = columnLists.first[count]; position >= 0; position = columnLists.next[position]) {
        const least = Math.max(threshold * this.largestIn(position), this.pivots.smallestPivot);
        for (let k = columnStart[position], last = columnEnd[position]; k < last; k++) {
          const row = index[k];
          const merit = (count - 1) * (rowEnd[row] - rowStart[row] - 1);
          if (merit >= best || Math.abs(value[k]) < least) continue;
          best = merit;
          this.pivotRow = row;
          this.pivotPosition = position;
        }
        if (best <= (count - 1) * (count - 1) || (++searched >= SEARCH_LENGTH && best < Infinity)) return true;
      }
      for (let row = rowLists.first[count]; row >= 0; row = rowLists.next[row]) {
        for (let k = rowStart[row], last = rowEnd[row]; k < last; k++) {
          const position = rowIndex[k];
          const merit = (count - 1) * (columnEnd[position] - columnStart[position] - 1);
          if (merit >= best) continue;
          let at = columnStart[position];
          while (index[at] !== row) at++;
          if (Math.abs(value[at]) < Math.max(threshold * this.largestIn(position), this.pivots.smallestPivot)) continue;
          best = merit;
          this.pivotRow = row;
          this.pivotPosition = position;
        }
        if (best <= count * (count - 1) || (++searched >= SEARCH_LENGTH && best < Infinity)) return true;
      }
    }
    return best < Infinity;
  }

  private pivot(): void {
    const { columns, rows, columnLists, rowLists, multiplier, pivots, pivotRow, pivotPosition } = this;
    const lower = pivots.lowerColumns.pool;
    const upper = pivots.upperRows.pool;
    columnLists.remove(pivotPosition);
    rowLists.remove(pivotRow);
    const pivot = this.takeFromColumn(pivotPosition, pivotRow);
    const firstLower = lower.used;
    lower.reserve(columns.end[pivotPosition] - columns.start[pivotPosition]);
    const { index: lowerIndex, value: lowerValue } = lower;
    const { index, value } = columns.pool;
    for (let k = columns.start[pivotPosition], last = columns.end[pivotPosition]; k < last; k++) {
      const row = index[k];
      multiplier[row] = value[k] / pivot;
      lowerIndex[lower.used] = row;
      lowerValue[lower.used++] = multiplier[row];
      this.takeFromRow(row, pivotPosition);
    }
    upper.reserve(rows.end[pivotRow] - rows.start[pivotRow]);
    for (let k = rows.start[pivotRow], last = rows.end[pivotRow]; k < last; k++) {
      const position = rows.pool.index[k];
      if (position === pivotPosition) continue;
      const entry = this.takeFromColumn(position, pivotRow);
      upper.index[upper.used] = position;
      upper.value[upper.used++] = entry;
      if (lower.used > firstLower) this.updateColumn(position, entry, firstLower);
      this.columnLargest[position] = -1;
      columnLists.remove(position);
      columnLists.add(position, columns.end[position] - columns.start[position]);
    }
    for (let k = firstLower; k < lower.used; k++) {
      const row = lowerIndex[k];
      multiplier[row] = 0;
      rowLists.remove(row);
      rowLists.add(row, rows.end[row] - rows.start[row]);
    }
    this.activeEntries -= lower.used - firstLower + rows.end[pivotRow] - rows.start[pivotRow];
    pivots.add(pivotRow, pivotPosition, pivot);
  }

  /** Subtracts `entry` times the multipliers, which are also in L from `firstLower` on. */
  private updateColumn(position: number, entry: number, firstLower: number): void {
    const { columns, rows, multiplier, seen } = this;
    const { index: lowerIndex, value: lowerValue, used: lastLower } = this.pivots.lowerColumns.pool;
    const visit = ++this.visit;
    let missing = lastLower - firstLower;
    columns.makeRoom(position, missing);
    const { index, value } = columns.pool;
    const first = columns.start[position];
    let last = columns.end[position];
    this.work += last - first + missing;
    for (let k = last - 1; k >= first; k--) {
      const row = index[k];
      const factor = multiplier[row];
      if (factor === 0) continue;
      seen[row] = visit;
      missing--;
      const updated = value[k] - entry * factor;
      value[k] = updated;
      if (Math.abs(updated) > TINY) continue;
      last--;
      index[k] = index[last];
      value[k] = value[last];
      this.takeFromRow(row, position);
    }
    for (let k = firstLower; missing > 0; k++) {
      const row = lowerIndex[k];
      if (seen[row] === visit) continue;
      missing--;
      const fill = -entry * lowerValue[k];
      if (Math.abs(fill) <= TINY) continue;
      index[last] = row;
      value[last++] = fill;
      rows.makeRoom(row, 1);
      rows.pool.index[rows.end[row]++] = position;
    }
    this.activeEntries += last - columns.end[position];
    columns.end[position] = last;
  }

  private takeFromColumn(position: number, row: number): number {
    const { index, value } = this.columns.pool;
    const last = --this.columns.end[position];
    let at = this.columns.start[position];
    while (index[at] !== row) at++;
    this.searchWork += at - this.columns.start[position];
    const entry = value[at];
    index[at] = index[last];
    value[at] = value[last];
    return entry;
  }

  private takeFromRow(row: number, position: number): void {
    const { index } = this.rows.pool;
    let at = this.rows.start[row];
    while (index[at] !== position) at++;
    this.searchWork += at - this.rows.start[row];
    index[at] = index[--this.rows.end[row]];
  }
}

import type { IndexedVector } from "../indexed-vector.ts";
import type { SparseMatrix } from "../matrix.ts";
import { REAL_ZERO } from "../real-zero.ts";
import { EntryPool, VectorFile } from "./entry-pool.ts";
import { sparseDot, subtractAndMark, subtractMultiple } from "./kernels.ts";
import { Markowitz } from "./markowitz.ts";
import { PivotSequence } from "./pivot-sequence.ts";
import { Singletons } from "./singletons.ts";
import { backwardSparse, backwardSweep, forwardSparse, forwardSweep, gatherSweep, TINY } from "./triangular-solves.ts";

/** Rough costs, in entries swept: of gathering a slot after a sweep, and of visiting one in a sparse solve. */
const GATHER_COST = 2;
const VISIT_COST = 8;
/** A pivot must be this share of the largest entry in its column. Numerical trouble moves on to the next. */
const PIVOT_THRESHOLDS = [0.02, 0.1, 0.5];

/**
 * The basis matrix as L U, with the updates of Forrest and Tomlin (1972).
 *
 * Everything is stored by slot, a pivot's place in the order of elimination. An update retires the slot of the
 * leaving column, by zeroing its inverse pivot, and opens a new last one. Nothing is deleted, so updates can be undone.
 *
 * A solve has two steps: `add…` calls build the right-hand side, then `solve` or `solveTransposed` consumes it.
 */
export class BasisFactor {
  updates = 0;
  /** Counts the factorisations. */
  generation = 0;
  /** An estimate of all the work so far, in entries touched. */
  effort: number = REAL_ZERO;
  private readonly size: number;
  private readonly updateLimit: number;
  private readonly firstLogical: number;
  private caution = 0;
  private readonly pivots: PivotSequence;
  private readonly singletons: Singletons;
  /** Built on first need: a slack basis has none. */
  private markowitz: Markowitz | undefined = undefined;
  private readonly lowerRows: VectorFile;
  /** Each column over its pivot. A retired column is zeroed, and its values wait in `retiredValues`. */
  private readonly upperColumns: VectorFile;
  private readonly ones: Float64Array;
  /** No earlier slot has a column in L. */
  private firstLowerSlot = 0;
  /** Update u adds entries `etaStart[u]` to `etaStart[u + 1] - 1` to row `retired[u]`, giving row `size + u`. */
  private readonly etas: EntryPool;
  private readonly etaStart: Int32Array;
  private readonly retired: Int32Array;
  private readonly retiredInversePivot: Float64Array;
  private readonly retiredValues: EntryPool;
  /** The halfway results that `update` needs, from the last solves that kept them. */
  private readonly spike: EntryPool;
  private readonly partialRow: EntryPool;
  /** By slot; all zero between solves. */
  private readonly work: Float64Array;
  private readonly marks: Int32Array;
  /** Estimates, in entries touched, of a factorisation and of what the updates since have added to the solves. */
  private factorCost: number = REAL_ZERO;
  private factorEntries = 0;
  private updateCost: number = REAL_ZERO;
  /** Entries added to the right-hand side since the last solve. */
  private added = 0;

  /** `matrix` ends with the identity. `basic` lists the basis's columns, and is read at each factorisation. */
  constructor(
    private readonly matrix: SparseMatrix,
    private readonly basic: Int32Array,
  ) {
    const size = basic.length;
    this.size = size;
    this.firstLogical = matrix.start.length - 1 - size;
    this.updateLimit = Math.min(1000, 100 + (size >> 3));
    const slots = size + this.updateLimit;
    this.pivots = new PivotSequence(size, slots);
    this.singletons = new Singletons(matrix, basic, this.pivots);
    this.lowerRows = new VectorFile(size, 2 * size);
    this.upperColumns = new VectorFile(slots, 8 * size);
    this.ones = new Float64Array(size).fill(1);
    this.etas = new EntryPool(4 * size);
    this.etaStart = new Int32Array(this.updateLimit + 1);
    this.retired = new Int32Array(this.updateLimit);
    this.retiredInversePivot = new Float64Array(this.updateLimit);
    this.retiredValues = new EntryPool(size);
    this.spike = new EntryPool(size + 1);
    this.partialRow = new EntryPool(size + 1);
    this.work = new Float64Array(slots);
    this.marks = new Int32Array((slots + 31) >> 5);
  }

  /**
   * Factorises afresh. Dependent columns are replaced in `basic` by unit columns; returns the variables removed. A long
   * elimination asks `interrupt` now and then, and on true treats the columns that it has not reached as dependent.
   */
  factorize(interrupt?: () => boolean): number[] {
    const { pivots, size } = this;
    pivots.clear();
    this.singletons.eliminate(this.firstLogical);
    let eliminationWork = 0;
    if (pivots.count < size) {
      this.markowitz ??= new Markowitz(this.matrix, this.basic, pivots);
      this.markowitz.eliminate(this.singletons.rowCount, PIVOT_THRESHOLDS[this.caution], interrupt);
      eliminationWork = this.markowitz.work;
    }
    const removed = pivots.count < size ? this.completeWithUnitColumns() : [];
    pivots.renumber();
    this.lowerRows.transpose(pivots.lowerColumns, size, this.ones);
    this.upperColumns.transpose(pivots.upperRows, size, pivots.inversePivot);
    let first = 0;
    while (first < size && pivots.lowerColumns.end[first] === 0) first++;
    this.firstLowerSlot = first;
    this.generation++;
    this.updates = 0;
    this.etas.used = 0;
    this.retiredValues.used = 0;
    this.updateCost = 0;
    const entries = this.upperColumns.ownedEntries + this.lowerRows.ownedEntries;
    this.factorCost = 60 * size + 30 * entries + 12 * eliminationWork + 4 * this.matrix.index.length;
    this.factorEntries = entries;
    this.effort += this.factorCost;
    return removed;
  }

  private completeWithUnitColumns(): number[] {
    const { pivots, basic } = this;
    const { index, value, used } = pivots.upperRows.pool;
    for (let k = 0; k < used; k++) if (pivots.slotOfPosition[index[k]] < 0) value[k] = 0;
    const removed: number[] = [];
    let row = 0;
    for (let position = 0; position < basic.length; position++) {
      if (pivots.slotOfPosition[position] >= 0) continue;
      while (pivots.slotOfRow[row] >= 0) row++;
      removed.push(basic[position]);
      basic[position] = this.firstLogical + row;
      pivots.add(row, position, 1);
    }
    return removed;
  }

  /** Trades sparsity for stability in later factorisations. False if there is nothing more to trade. */
  raiseThreshold(): boolean {
    if (this.caution === PIVOT_THRESHOLDS.length - 1) return false;
    this.caution++;
    return true;
  }

  /** From 0 when fresh to 1 or more when a factorisation is due: the updates have by then cost as much as one. */
  get wear(): number {
    return Math.max(this.updates / this.updateLimit, this.updateCost / (this.factorCost + 1));
  }

  /** Adds `multiple` times a column of the matrix to the right-hand side of `solve`. */
  addColumn(variable: number, multiple: number): void {
    const { start, index, value } = this.matrix;
    const { work, marks } = this;
    const { slotOfRow } = this.pivots;
    this.added += start[variable + 1] - start[variable];
    for (let k = start[variable], last = start[variable + 1]; k < last; k++) {
      const slot = slotOfRow[index[k]];
      work[slot] += multiple * value[k];
      marks[slot >> 5] |= 1 << slot;
    }
  }

  /** Adds a vector indexed by row to the right-hand side of `solve`. */
  addVector(vector: IndexedVector): void {
    const { index, value, count } = vector;
    const { work, marks } = this;
    const { slotOfRow } = this.pivots;
    this.added += count;
    for (let k = 0; k < count; k++) {
      const row = index[k];
      const slot = slotOfRow[row];
      work[slot] += value[row];
      marks[slot >> 5] |= 1 << slot;
    }
  }

  /** Adds one entry to the right-hand side of `solveTransposed`. */
  addAtPosition(position: number, value: number): void {
    const slot = this.pivots.slotOfPosition[position];
    this.work[slot] += value;
    this.marks[slot >> 5] |= 1 << slot;
  }

  /** Solves B x = b; x is indexed by basis position. `entering` says that b is the column of the next `update`. */
  solve(result: IndexedVector, entering: boolean): void {
    const { work, marks, size, pivots, upperColumns } = this;
    const { lowerColumns, inversePivot, positionOfSlot } = pivots;
    const slots = size + this.updates;
    const sweeps = this.paysToSweep(upperColumns, result.density, GATHER_COST);
    if (sweeps && !entering && this.paysToSweep(lowerColumns, this.added / size, 0))
      forwardSweep(lowerColumns, work, size);
    else forwardSparse(lowerColumns, this.ones, work, marks, this.firstLowerSlot, size);
    this.applyEtas();
    if (entering) this.keep(this.spike);
    if (sweeps) {
      backwardSweep(upperColumns, work, slots);
      gatherSweep(inversePivot, work, slots, positionOfSlot, result);
    } else backwardSparse(upperColumns, inversePivot, work, marks, slots, positionOfSlot, result);
    this.finishSolve(result, sweeps);
  }

  /** Solves Bᵀ y = c; y is indexed by row. `leaving` says that c is the unit vector of the next `update`'s position. */
  solveTransposed(result: IndexedVector, leaving: boolean): void {
    const { work, marks, size, pivots, lowerRows } = this;
    const sweeps = this.paysToSweep(lowerRows, result.density, GATHER_COST);
    forwardSparse(pivots.upperRows, pivots.inversePivot, work, marks, 0, size + this.updates);
    if (leaving) this.keep(this.partialRow);
    this.applyEtasTransposed(sweeps);
    if (sweeps) {
      backwardSweep(lowerRows, work, size);
      gatherSweep(this.ones, work, size, pivots.rowOfSlot, result);
    } else backwardSparse(lowerRows, this.ones, work, marks, size, pivots.rowOfSlot, result);
    this.finishSolve(result, sweeps);
  }

  /** `density` is the share of nonzeros expected; `slotCost` what the sweep spends on each slot afterwards. */
  private paysToSweep(factor: VectorFile, density: number, slotCost: number): boolean {
    const entries = factor.shortEntries;
    const sweepCost = entries + slotCost * this.size + 3 * (this.size - factor.shortVectors);
    return sweepCost < density * (2 * entries + VISIT_COST * this.size + factor.ownedEntries - entries);
  }

  private finishSolve(result: IndexedVector, swept: boolean): void {
    if (swept) this.marks.fill(0);
    this.added = 0;
    result.density += 0.1 * (result.count / (this.size + 1) - result.density);
    const spikeEntries = this.upperColumns.pool.used - this.upperColumns.ownedEntries;
    const reached = Math.min(1, 3 * result.density);
    const updateCost = 2 * this.updates + 0.7 * this.etas.used + reached * spikeEntries;
    this.updateCost += updateCost;
    this.effort += updateCost + reached * this.factorEntries + VISIT_COST * result.count + this.marks.length;
  }

  private applyEtas(): void {
    const { work, marks, etaStart, retired, size, updates } = this;
    const { index, value } = this.etas;
    for (let update = 0; update < updates; update++) {
      const before = work[retired[update]];
      const sum = before + sparseDot(work, index, value, etaStart[update], etaStart[update + 1]);
      if (sum === 0 && before === 0) continue;
      const slot = size + update;
      work[retired[update]] = 0;
      work[slot] = sum;
      marks[slot >> 5] |= 1 << slot;
    }
  }

  private applyEtasTransposed(sweeps: boolean): void {
    const { work, marks, etaStart, retired, size } = this;
    const { index, value } = this.etas;
    for (let update = this.updates - 1; update >= 0; update--) {
      const slot = size + update;
      const x = work[slot];
      work[slot] = 0;
      marks[slot >> 5] &= ~(1 << slot);
      if (Math.abs(x) <= TINY) continue;
      const old = retired[update];
      work[old] = x;
      marks[old >> 5] |= 1 << old;
      if (sweeps) subtractMultiple(work, -x, index, value, etaStart[update], etaStart[update + 1]);
      else subtractAndMark(work, marks, -x, index, value, etaStart[update], etaStart[update + 1]);
    }
  }

  /** Copies the nonzeros of `work`. */
  private keep(copy: EntryPool): void {
    const { work, marks } = this;
    const { index, value } = copy;
    let count = 0;
    for (let word = (this.size + this.updates - 1) >> 5; word >= 0; word--) {
      for (let pending = marks[word]; pending !== 0; ) {
        const bit = 31 - Math.clz32(pending);
        const slot = (word << 5) | bit;
        pending ^= 1 << bit;
        index[count] = slot;
        value[count] = work[slot];
        count += +(Math.abs(work[slot]) > TINY);
      }
    }
    copy.used = count;
  }

  /** Replaces the column at `position` by the entering one, whose solve had `pivot` there. Needs `wear < 1`. */
  update(position: number, pivot: number): void {
    const { etas, spike, partialRow, upperColumns, retiredValues } = this;
    const { inversePivot, slotOfPosition, positionOfSlot, upperRows } = this.pivots;
    const update = this.updates++;
    const old = slotOfPosition[position];
    const slot = this.size + update;
    const oldPivot = 1 / inversePivot[old];
    const newInversePivot = inversePivot[old] / pivot;

    etas.reserve(partialRow.used);
    const { index: etaIndex, value: etaValue } = etas;
    let used = etas.used;
    for (let k = 0; k < partialRow.used; k++) {
      if (partialRow.index[k] === old) continue;
      etaIndex[used] = partialRow.index[k];
      etaValue[used++] = partialRow.value[k] * oldPivot;
    }
    etas.used = used;
    this.etaStart[update + 1] = used;

    upperColumns.open(slot, spike.used);
    upperRows.open(slot, 4);
    const { index, value } = upperColumns.pool;
    let end = upperColumns.start[slot];
    for (let k = 0; k < spike.used; k++) {
      const row = spike.index[k];
      if (row === old) continue;
      index[end] = row;
      value[end++] = spike.value[k] * newInversePivot;
      upperRows.append(row, slot, spike.value[k]);
    }
    upperColumns.end[slot] = end;

    retiredValues.reserve(upperColumns.end[old] - upperColumns.start[old]);
    for (let k = upperColumns.start[old]; k < upperColumns.end[old]; k++) {
      retiredValues.value[retiredValues.used++] = value[k];
      value[k] = 0;
    }
    this.retired[update] = old;
    this.retiredInversePivot[update] = inversePivot[old];
    inversePivot[slot] = newInversePivot;
    inversePivot[old] = 0;
    slotOfPosition[position] = slot;
    positionOfSlot[slot] = position;
  }

  /** Undoes all but the first `updates` updates of this generation. */
  rollBack(updates: number): void {
    const { upperColumns, retiredValues } = this;
    const { inversePivot, slotOfPosition, positionOfSlot, upperRows } = this.pivots;
    const { index, value } = upperColumns.pool;
    if (updates < this.updates) this.updateCost *= (updates / this.updates) ** 2;
    while (this.updates > updates) {
      const update = --this.updates;
      const slot = this.size + update;
      for (let k = upperColumns.start[slot]; k < upperColumns.end[slot]; k++) upperRows.end[index[k]]--;
      upperColumns.pool.used = upperColumns.start[slot];
      const old = this.retired[update];
      for (let k = upperColumns.end[old] - 1; k >= upperColumns.start[old]; k--) {
        value[k] = retiredValues.value[--retiredValues.used];
      }
      inversePivot[old] = this.retiredInversePivot[update];
      slotOfPosition[positionOfSlot[slot]] = old;
    }
    this.etas.used = this.etaStart[updates];
  }
}

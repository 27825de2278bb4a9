import { realList } from "../../sparse/empty-lists.ts";
import type { Problem } from "../problem.ts";
import { FEASIBILITY_TOLERANCE, HUGE_BOUND, INTEGER_TOLERANCE, ROUND_OFF, ZERO_TOLERANCE } from "../tolerances.ts";

/** A bound is named by `2 * column + side`. For a binary column that also names the literal which tightens it. */
export const LOWER = 0;
export const UPPER = 1;

/** Why a bound changed, where no row (numbered from 0) implied it. */
export const DECIDED = -1;
/** Follows from the node's LP and the incumbent, so that propagation would not find it again. */
export const DEDUCED = -2;
/** Follows from a conflict. */
export const LEARNT = -3;
/** Follows from the domain's extension. */
export const EXTENDED = -4;

/** Conditions that are not rows. They tighten once the rows have nothing more to say. */
export interface DomainExtension {
  readonly isPending: boolean;
  /** Told of each tightened bound during propagation. */
  notice(bound: number): void;
  /** Does some of the pending work. */
  step(): void;
  /** Forgets the pending work. */
  clear(): void;
}

/** A continuous bound must move by this share of its range, or propagation could creep for ever. */
const LEAST_CONTINUOUS_STEP = 0.05;
/** Integer bounds can creep too, one step at a time, so one propagation visits each row about this often at most. */
const MOST_PASSES = 20;

/**
 * The columns' bounds at the current node, with a trail to undo them, and feasibility-based tightening from the rows'
 * least and greatest activities (Savelsbergh 1994; Achterberg 2007).
 */
export class Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The bounds with an empty trail: valid in the whole tree. */
  readonly globalLower: Float64Array;
  readonly globalUpper: Float64Array;
  /** Set by a contradiction, cleared by `backtrack`. */
  infeasible = false;
  /** The row that was contradicted, with 1 for its upper side and -1 for its lower; or -1 if it was no row. */
  failedRow = -1;
  failedSign = 0;
  /** Told of each tightened bound during propagation; it may tighten others. */
  watcher: { propagate(bound: number): void } | undefined = undefined;
  extension: DomainExtension | undefined = undefined;
  /** `imply` moves a continuous bound only by more than this. */
  leastStep = 1000 * FEASIBILITY_TOLERANCE;
  /** Matrix entries visited. */
  work = 0;

  /** The trail: which bound changed, from what, to what and why. Entries from `size` on are stale. */
  size = 0;
  readonly changedBound: number[] = [];
  readonly oldValue: number[] = realList();
  readonly newValue: number[] = realList();
  readonly reason: number[] = [];
  /** Each bound's changes as a list through the trail, latest first; -1 ends it. */
  readonly lastChange: Int32Array;
  readonly previousChange: number[] = [];
  /** The trail up to here has been shown to the watcher. */
  private watched = 0;

  /** Columns whose bounds moved since the LP last emptied this list. */
  readonly moved: Int32Array;
  movedCount = 0;
  readonly hasMoved: Uint8Array;

  /**
   * At `2 * row` the finite part of the least activity, at `2 * row + 1` of the greatest. These drift, so they only
   * say which rows deserve a look; every deduction is made from a fresh sum.
   */
  private readonly activity: Float64Array;
  private readonly infiniteTerms: Int32Array;
  /** The most by which one column can move the row. A row with more slack than this implies nothing. */
  private readonly reach: Float64Array;
  /** Reaches that shrank as columns were fixed, latest last: the row, its former reach, and the trail's size then. */
  private readonly formerReaches: number[] = realList();
  private readonly queue: number[] = [];
  private readonly queued: Uint8Array;

  constructor(private readonly problem: Problem) {
    this.lower = problem.columnLower.slice();
    this.upper = problem.columnUpper.slice();
    this.globalLower = this.lower.slice();
    this.globalUpper = this.upper.slice();
    this.lastChange = new Int32Array(2 * problem.columnCount).fill(-1);
    this.moved = new Int32Array(problem.columnCount);
    this.hasMoved = new Uint8Array(problem.columnCount);
    this.activity = new Float64Array(2 * problem.rowCount);
    this.infiniteTerms = new Int32Array(2 * problem.rowCount);
    this.reach = new Float64Array(problem.rowCount);
    this.queued = new Uint8Array(problem.rowCount);
    this.infeasible =
      this.lower.some((lower, column) => lower > this.upper[column] + FEASIBILITY_TOLERANCE) ||
      problem.rowLower.some((lower, row) => lower > problem.rowUpper[row] + FEASIBILITY_TOLERANCE);
    this.sumActivities();
  }

  get isPending(): boolean {
    return this.queue.length > 0 || this.watched < this.size || this.extension?.isPending === true;
  }

  isFixed(column: number): boolean {
    return this.lower[column] === this.upper[column];
  }

  isBinary(column: number): boolean {
    return this.problem.integer[column] === 1 && this.globalLower[column] === 0 && this.globalUpper[column] === 1;
  }

  /** Sums the activities and queues every row. */
  private sumActivities(): void {
    const { start, index, value } = this.problem.rows;
    for (let row = 0; row < this.problem.rowCount; row++) {
      let reach = 0;
      for (let entry = start[row]; entry < start[row + 1]; entry++) {
        const atLower = value[entry] * this.lower[index[entry]];
        const atUpper = value[entry] * this.upper[index[entry]];
        for (let side = 0; side < 2; side++) {
          const term = side === 0 ? Math.min(atLower, atUpper) : Math.max(atLower, atUpper);
          if (Number.isFinite(term)) this.activity[2 * row + side] += term;
          else this.infiniteTerms[2 * row + side]++;
        }
        reach = Math.max(reach, Math.abs(atUpper - atLower));
      }
      this.reach[row] = reach;
      this.queue.push(row);
      this.queued[row] = 1;
    }
  }

  /** Does nothing unless `value` is tighter. An integer column's `value` must be whole. */
  tighten(column: number, side: number, value: number, reason: number): void {
    const bounds = side === UPPER ? this.upper : this.lower;
    const old = bounds[column];
    if (this.infeasible || !(side === UPPER ? value < old : value > old)) return;
    const opposite = side === UPPER ? this.lower[column] : this.upper[column];
    const crossing = side === UPPER ? opposite - value : value - opposite;
    if (crossing > FEASIBILITY_TOLERANCE + ROUND_OFF * Math.abs(value)) {
      this.infeasible = true;
      return;
    }
    const bound = crossing > 0 ? opposite : value;
    if (bound === old) return;
    const place = this.size++;
    this.changedBound[place] = 2 * column + side;
    this.oldValue[place] = old;
    this.newValue[place] = bound;
    this.reason[place] = reason;
    this.previousChange[place] = this.lastChange[2 * column + side];
    this.lastChange[2 * column + side] = place;
    bounds[column] = bound;
    this.shiftActivities(column, side, old, bound, true);
  }

  fix(column: number, value: number): void {
    this.tighten(column, LOWER, value, DECIDED);
    this.tighten(column, UPPER, value, DECIDED);
  }

  /** Tightens to a computed limit, rounded for an integer column, unless the step is too small to be worth it. */
  imply(column: number, side: number, limit: number, reason: number): void {
    if (!(Math.abs(limit) < HUGE_BOUND)) return;
    if (this.problem.integer[column]) {
      const whole = side === UPPER ? Math.floor(limit + INTEGER_TOLERANCE) : Math.ceil(limit - INTEGER_TOLERANCE) + 0;
      this.tighten(column, side, whole, reason);
      return;
    }
    const range = this.upper[column] - this.lower[column];
    const step = side === UPPER ? this.upper[column] - limit : limit - this.lower[column];
    const scale = range < Infinity ? range : Math.max(1, Math.abs(limit));
    if (step > Math.max(LEAST_CONTINUOUS_STEP * scale, this.leastStep)) {
      // A bound that crosses by round-off alone meets the other one; the row decides whether it is infeasible.
      this.tighten(column, side, Math.min(Math.max(limit, this.lower[column]), this.upper[column]), reason);
    }
  }

  /** Undoes the trail down to `size` entries. */
  backtrack(size: number): void {
    while (this.size > size) {
      const place = --this.size;
      const column = this.changedBound[place] >> 1;
      const side = this.changedBound[place] & 1;
      (side === UPPER ? this.upper : this.lower)[column] = this.oldValue[place];
      this.lastChange[2 * column + side] = this.previousChange[place];
      this.shiftActivities(column, side, this.newValue[place], this.oldValue[place], false);
    }
    const { formerReaches } = this;
    while (formerReaches.length > 0 && formerReaches[formerReaches.length - 1] > size) {
      formerReaches.pop();
      const reach = formerReaches.pop() as number;
      this.reach[formerReaches.pop() as number] = reach;
    }
    this.watched = Math.min(this.watched, size);
    this.infeasible = false;
    this.failedRow = -1;
    this.clearQueue();
  }

  /** Makes the current bounds global and empties the trail. */
  commit(): void {
    for (let place = 0; place < this.size; place++) {
      const column = this.changedBound[place] >> 1;
      this.globalLower[column] = this.lower[column];
      this.globalUpper[column] = this.upper[column];
      this.lastChange[this.changedBound[place]] = -1;
    }
    this.size = this.watched = this.formerReaches.length = 0;
  }

  /** Draws the rows' consequences. False if there is a contradiction. */
  propagate(): boolean {
    const { queue, queued } = this;
    const { rowLower, rowUpper, rowCount } = this.problem;
    const mostVisits = MOST_PASSES * rowCount + 100;
    for (let next = 0; this.isPending && next < mostVisits && !this.infeasible; ) {
      if (this.watched < this.size) {
        const bound = this.changedBound[this.watched++];
        this.watcher?.propagate(bound);
        this.extension?.notice(bound);
        continue;
      }
      if (next === queue.length) {
        if (!this.extension?.isPending) break;
        this.extension.step();
        continue;
      }
      const row = queue[next++];
      if (this.mayImply(2 * row)) this.propagateRow(row, 1, rowUpper[row]);
      if (this.mayImply(2 * row + 1) && !this.infeasible) this.propagateRow(row, -1, -rowLower[row]);
      queued[row] = 0;
    }
    this.clearQueue();
    return !this.infeasible;
  }

  private clearQueue(): void {
    const { queue, queued } = this;
    while (queue.length > 0) queued[queue.pop() as number] = 0;
    this.extension?.clear();
  }

  private mayImply(slot: number): boolean {
    const row = slot >> 1;
    const slack =
      slot & 1 ? this.activity[slot] - this.problem.rowLower[row] : this.problem.rowUpper[row] - this.activity[slot];
    return slack < this.reach[row] && this.infiniteTerms[slot] <= 1;
  }

  /** Tightens from `sign * row <= limit`. */
  private propagateRow(row: number, sign: number, limit: number): void {
    const { lower, upper } = this;
    const { start, index, value } = this.problem.rows;
    const end = start[row + 1];
    let least = 0;
    let magnitude = Math.abs(limit);
    let widest = 0;
    let unbounded = -1;
    this.work += end - start[row];
    for (let entry = start[row]; entry < end; entry++) {
      const coefficient = sign * value[entry];
      const column = index[entry];
      const term = coefficient * (coefficient > 0 ? lower[column] : upper[column]);
      if (term === -Infinity) {
        if (unbounded >= 0) return;
        unbounded = entry;
        continue;
      }
      least += term;
      magnitude += Math.abs(term);
      const width = Math.abs(coefficient) * (upper[column] - lower[column]);
      if (width > widest) widest = width;
    }
    // A row that is exactly tight fixes its continuous columns exactly, which probing can turn into equivalences.
    const roundOff = ROUND_OFF * magnitude;
    const slack = limit - least + (limit === least && unbounded < 0 && roundOff < ZERO_TOLERANCE ? 0 : roundOff);
    if (unbounded >= 0) {
      const coefficient = sign * value[unbounded];
      this.imply(index[unbounded], coefficient > 0 ? UPPER : LOWER, slack / coefficient, row);
    } else if (slack < -FEASIBILITY_TOLERANCE) {
      this.infeasible = true;
      this.failedRow = row;
      this.failedSign = sign;
    } else if (slack < widest) this.spendSlack(row, sign, Math.max(slack, 0));
    else if (widest < this.reach[row]) {
      // Otherwise a long row whose widest column is fixed would be summed again after every change.
      this.formerReaches.push(row, this.reach[row], this.size);
      this.reach[row] = widest;
    }
  }

  private spendSlack(row: number, sign: number, slack: number): void {
    const { lower, upper } = this;
    const { start, index, value } = this.problem.rows;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const coefficient = sign * value[entry];
      const column = index[entry];
      if (!(Math.abs(coefficient) * (upper[column] - lower[column]) > slack)) continue;
      // An integer is not cut off for a violation that the final check would allow.
      const room = (this.problem.integer[column] ? slack + FEASIBILITY_TOLERANCE : slack) / coefficient;
      if (coefficient > 0) this.imply(column, UPPER, lower[column] + room, row);
      else this.imply(column, LOWER, upper[column] + room, row);
    }
  }

  private noteMoved(column: number): void {
    if (this.hasMoved[column]) return;
    this.hasMoved[column] = 1;
    this.moved[this.movedCount++] = column;
  }

  private shiftActivities(column: number, side: number, from: number, to: number, tightening: boolean): void {
    const { activity, infiniteTerms, queued } = this;
    const { start, index, value } = this.problem.matrix;
    const wasFinite = Number.isFinite(from);
    const endsFinite = Number.isFinite(to);
    const step = (endsFinite ? to : 0) - (wasFinite ? from : 0);
    const moreInfinite = (wasFinite ? 1 : 0) - (endsFinite ? 1 : 0);
    const end = start[column + 1];
    this.noteMoved(column);
    this.work += end - start[column];
    for (let entry = start[column]; entry < end; entry++) {
      const row = index[entry];
      const slot = 2 * row + (value[entry] > 0 ? side : 1 - side);
      activity[slot] += value[entry] * step;
      infiniteTerms[slot] += moreInfinite;
      if (tightening && !queued[row] && this.mayImply(slot)) {
        queued[row] = 1;
        this.queue.push(row);
      }
    }
  }
}

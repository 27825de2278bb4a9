import { objectList, realList } from "../../sparse/empty-lists.ts";
import { DECIDED, type Domain, LEARNT, LOWER, UPPER } from "../node/domain.ts";
import type { DualProof } from "../node/dual-proof.ts";
import type { Problem } from "../problem.ts";
import { FEASIBILITY_TOLERANCE } from "../tolerances.ts";
import type { ConflictPool } from "./conflict-pool.ts";

/** A conflict is kept if it has at most this many bounds, plus a share of the integer columns. */
const SHORT_CONFLICT = 10;
const LENGTH_SHARE = 0.1;
const MOST_RESOLUTIONS = 200;
/** Beyond a first few, one dead end in `SAMPLING` is studied, and more while conflicts are being used. */
const FREE_STUDIES = 200;
const SAMPLING = 20;

/** A local bound that raises a sum's least value by `rise`. */
interface Term {
  readonly place: number;
  readonly rise: number;
}

/**
 * Conflict analysis (Achterberg 2007, chapter 11): finds a few of a dead node's bounds that suffice to kill it, and traces
 * those of the last branching back to their first common cause.
 */
export class ConflictAnalysis {
  /** Places on the trail whose bounds together leave no wanted solution. */
  private readonly places = new Set<number>();
  private terms: Term[] = objectList();
  private deadEnds = 0;
  private studies = 0;
  private readonly mostBounds: number;

  constructor(
    private readonly problem: Problem,
    private readonly domain: Domain,
    private readonly pool: ConflictPool,
  ) {
    this.mostBounds = Math.min(200, SHORT_CONFLICT + LENGTH_SHARE * problem.integerColumns.length);
  }

  /** Counts a dead end, and says whether it is worth studying. */
  isWorthwhile(): boolean {
    return this.studies < FREE_STUDIES + ++this.deadEnds / SAMPLING + this.pool.uses;
  }

  /** Learns from a proof whose bound is above `limit`. Returns the number of conflicts kept. */
  fromProof({ coefficients, bound, error }: DualProof, limit: number): number {
    this.begin();
    const { changedBound, lastChange, size } = this.domain;
    for (let place = 0; place < size; place++) {
      const changed = changedBound[place];
      const coefficient = coefficients[changed >> 1];
      if (lastChange[changed] === place && ((changed & 1) === LOWER ? coefficient > 0 : coefficient < 0)) {
        this.addTerm(place, coefficient);
      }
    }
    this.keepNeeded(bound - 10 * error - limit - 1e-9 * Math.abs(limit));
    return this.learn();
  }

  /** Learns from the row on which propagation failed, if it was a row. */
  fromPropagation(): number {
    const { failedRow, failedSign, size } = this.domain;
    if (failedRow < 0) return 0;
    this.begin();
    this.explainRow(failedRow, failedSign, size, -1, 0);
    return this.learn();
  }

  private begin(): void {
    this.studies++;
    this.places.clear();
  }

  private addTerm(place: number, coefficient: number): void {
    const { changedBound, newValue, globalLower, globalUpper } = this.domain;
    const global = (coefficient > 0 ? globalLower : globalUpper)[changedBound[place] >> 1];
    if (!this.places.has(place)) this.terms.push({ place, rise: coefficient * (newValue[place] - global) });
  }

  /** Lets go of the terms that matter least, as long as `excess` covers them. */
  private keepNeeded(excess: number): void {
    let left = excess;
    for (const { place, rise } of this.terms.sort((a, b) => a.rise - b.rise || b.place - a.place)) {
      if (rise < left) left -= rise;
      else this.places.add(place);
    }
    this.terms = objectList();
  }

  /** The last change to `bound` ahead of place `before`, or -1. */
  private changeBefore(bound: number, before: number): number {
    let place = this.domain.lastChange[bound];
    while (place >= before) place = this.domain.previousChange[place];
    return place;
  }

  /** Why `sign * row` is too high under the bounds ahead of place `before`, with `ownColumn`, if any, at `ownValue`. */
  private explainRow(row: number, sign: number, before: number, ownColumn: number, ownValue: number): void {
    const { start, index, value } = this.problem.rows;
    const { globalLower, globalUpper, newValue } = this.domain;
    let excess = (sign > 0 ? -this.problem.rowUpper[row] : this.problem.rowLower[row]) - FEASIBILITY_TOLERANCE;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const column = index[entry];
      const coefficient = sign * value[entry];
      const place =
        column === ownColumn ? -1 : this.changeBefore(2 * column + (coefficient > 0 ? LOWER : UPPER), before);
      const global = column === ownColumn ? ownValue : (coefficient > 0 ? globalLower : globalUpper)[column];
      const term = coefficient * (place < 0 ? global : newValue[place]);
      excess += term - 1e-12 * Math.abs(term);
      if (place >= 0) this.addTerm(place, coefficient);
    }
    this.keepNeeded(excess);
  }

  /** Replaces a change by those that implied it. */
  private resolve(place: number): void {
    const { changedBound, newValue, reason } = this.domain;
    const [column, side, row] = [changedBound[place] >> 1, changedBound[place] & 1, reason[place]];
    this.places.delete(place);
    if (row === LEARNT) {
      for (const bound of this.pool.causes[place].bounds) {
        const cause = bound === (changedBound[place] ^ 1) ? -1 : this.changeBefore(bound, place);
        if (cause >= 0) this.places.add(cause);
      }
      return;
    }
    const { start, index, value } = this.problem.matrix;
    const isPositive = value[index.indexOf(row, start[column])] > 0;
    const denied = newValue[place] + this.problem.integer[column] * (side === UPPER ? 1 : -1);
    this.explainRow(row, isPositive === (side === UPPER) ? 1 : -1, place, column, denied);
  }

  private learn(): number {
    const { changedBound, newValue, reason, size } = this.domain;
    const { places } = this;
    let decision = size - 1;
    let steps = 0;
    while (decision > 0 && reason[decision] !== DECIDED) decision--;
    // Causes lie ahead of their effects, so one pass down the trail meets them all.
    for (let place = size - 1, later = 0; place >= 0 && places.size <= 2 * this.mostBounds; place--) {
      if (!places.has(place)) continue;
      const isImplied = reason[place] >= 0 || reason[place] === LEARNT;
      const isContinuous = !this.problem.integer[changedBound[place] >> 1];
      const hasRival =
        place > decision && (later > 0 || [...places].some((other) => other >= decision && other < place));
      if (isImplied && (isContinuous || hasRival) && steps++ < MOST_RESOLUTIONS) this.resolve(place);
      else later++;
    }
    if (places.size === 0 || places.size > this.mostBounds) return 0;
    const bounds: number[] = [];
    const values: number[] = realList();
    for (const place of [...places].sort((a, b) => b - a)) {
      if (bounds.includes(changedBound[place])) continue;
      bounds.push(changedBound[place]);
      values.push(newValue[place]);
    }
    this.pool.add(bounds, values);
    return 1;
  }
}

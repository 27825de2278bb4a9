import type { Domain } from "../node/domain.ts";
import { LpRow } from "../node/lp-row.ts";
import type { Problem } from "../problem.ts";
import { TERM_ERROR } from "../tolerances.ts";
import { SparseSum } from "./sparse-sum.ts";

/** A cut must pass this far from the LP's point. */
export const LEAST_EFFICACY = 1e-4;
/** Coefficients below this share of the largest are moved into the right side. */
const LEAST_COEFFICIENT_SHARE = 1e-6;
/** Beyond this, a sum of terms is too inexact to tighten coefficients by. */
const LARGEST_TERM = 1e6;
/** The cosine above which the weaker of two cuts waits for a later round. */
const MOST_PARALLEL = 0.5;
/** Where rows share their columns all cuts look alike, so this share of a round is filled under a looser limit. */
const LEAST_SHARE = 0.1;
const MOST_PARALLEL_IF_FEW = 0.9;
/** A cut outside the LP is forgotten after being passed over this many times in a row. */
const OLDEST_AGE = 10;

/** `value · x[index] <= upper`. */
export type PlainCut = Pick<LpRow, "index" | "value" | "upper" | "norm">;

/** Cuts that share a key are almost surely parallel; if not, one is lost, which is harmless. */
function keyOf({ index, value, norm }: PlainCut): number {
  let key = 0;
  for (let entry = 0; entry < index.length; entry++) {
    const rounded = Math.round((value[entry] / norm) * 1e6);
    const mixed = Math.imul(Math.imul(index[entry] + 1, 0x9e3779b1) ^ rounded, 0x85ebca6b);
    key = (key + (mixed ^ (mixed >>> 15))) & 0x3fffffff;
  }
  return key;
}

/** Every cut found, all valid in the whole tree. Cuts are cleaned on entry, selected for the LP, and aged out. */
export class CutPool {
  /** The cut being written: `draft · x <= upper`. `add` and `addIfViolated` empty it. */
  readonly draft: SparseSum;
  work = 0;
  /** The technique whose cuts are being added. */
  source = "";
  /** A longer cut is neither taken in nor selected. */
  mostEntries = Infinity;
  private readonly cuts = new Map<number, LpRow>();
  private readonly dense: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly domain: Domain,
  ) {
    this.draft = new SparseSum(problem.columnCount);
    this.dense = new Float64Array(problem.columnCount);
  }

  /** True if the draft cuts off `values` and is new. */
  addIfViolated(upper: number, values: Float64Array, mostEntries = Infinity): boolean {
    const cut = this.finishDraft(upper, values, mostEntries);
    return cut !== undefined && this.store(cut);
  }

  add(upper: number): LpRow | undefined {
    const cut = this.finishDraft(upper, undefined, Infinity);
    return cut && this.store(cut) ? cut : undefined;
  }

  /** This pool's rows for the cuts of another search of the same problem, each of them once. */
  adopt(cuts: readonly PlainCut[]): LpRow[] {
    const rows = cuts.map((cut) => {
      const key = keyOf(cut);
      const known = this.cuts.get(key);
      if (known?.upper === cut.upper) return known;
      const row = new LpRow(cut.index, cut.value, -Infinity, cut.upper, this.problem.integer);
      this.cuts.set(key, row);
      return row;
    });
    return [...new Set(rows)];
  }

  /** The deepest violated cuts outside the LP, no two of them nearly parallel (Wesselmann and Suhl 2012). */
  select(values: Float64Array, mostCuts: number): LpRow[] {
    const violated = this.violatedAt(values).sort((a, b) => b.score - a.score);
    const chosen: LpRow[] = [];
    const take = (count: number, mostParallel: number): void => {
      for (const { cut } of violated) {
        if (chosen.length >= count) break;
        if (this.isParallelToAny(cut, chosen, mostParallel)) continue;
        cut.age = 0;
        chosen.push(cut);
      }
    };
    take(mostCuts, MOST_PARALLEL);
    take(LEAST_SHARE * mostCuts, MOST_PARALLEL_IF_FEW);
    return chosen;
  }

  /** The scored cuts outside the LP that `values` breaks. The others age. */
  private violatedAt(values: Float64Array): { cut: LpRow; score: number }[] {
    const violated: { cut: LpRow; score: number }[] = [];
    for (const [key, cut] of this.cuts) {
      if (cut.position >= 0) continue;
      if (cut.index.length > this.mostEntries) {
        this.cuts.delete(key);
        continue;
      }
      const violation = cut.activity(values) - cut.upper;
      this.work += cut.index.length;
      if (violation > LEAST_EFFICACY * cut.norm) violated.push({ cut, score: this.score(cut, violation, values) });
      else if (++cut.age > OLDEST_AGE) this.cuts.delete(key);
    }
    return violated;
  }

  /** The depth among the columns that are off their bound, with a preference for short cuts, which keep the LP fast. */
  private score({ index, value }: LpRow, violation: number, values: Float64Array): number {
    const { globalLower, globalUpper } = this.domain;
    let squares = 1e-12;
    let active = 1;
    for (let entry = 0; entry < index.length; entry++) {
      const column = index[entry];
      const distance = value[entry] > 0 ? values[column] - globalLower[column] : globalUpper[column] - values[column];
      if (distance <= 1e-6) continue;
      squares += value[entry] * value[entry];
      active++;
    }
    return violation / (Math.sqrt(squares) * active);
  }

  private isParallelToAny(cut: LpRow, others: readonly LpRow[], mostParallel: number): boolean {
    const { dense } = this;
    for (let entry = 0; entry < cut.index.length; entry++) dense[cut.index[entry]] = cut.value[entry];
    const parallel = others.some((other) => other.activity(dense) > mostParallel * cut.norm * other.norm);
    for (let entry = 0; entry < cut.index.length; entry++) dense[cut.index[entry]] = 0;
    return parallel;
  }

  private store(cut: LpRow): boolean {
    const key = keyOf(cut);
    const known = this.cuts.get(key);
    if (known && known.upper / known.norm <= cut.upper / cut.norm + 1e-6) return false;
    cut.source = this.source;
    this.cuts.set(key, cut);
    return true;
  }

  private finishDraft(draftUpper: number, point: Float64Array | undefined, mostEntries: number): LpRow | undefined {
    const { draft } = this;
    const upper = this.tightenCoefficients(this.dropSmallTerms(draftUpper));
    let [length, largest, squares, activity] = [0, 0, 0, 0];
    for (let place = 0; place < draft.count; place++) {
      const coefficient = draft.values[draft.support[place]];
      if (coefficient === 0) continue;
      length++;
      largest = Math.max(largest, Math.abs(coefficient));
      squares += coefficient * coefficient;
      if (point) activity += coefficient * point[draft.support[place]];
    }
    this.work += 4 * draft.count;
    const useful = point === undefined || activity - upper > LEAST_EFFICACY * Math.sqrt(squares);
    const sound = length > 0 && Math.abs(upper) < 1e9 * largest;
    const cut =
      useful && sound && length <= Math.min(mostEntries, this.mostEntries)
        ? this.toRow(length, largest, upper)
        : undefined;
    draft.clear();
    return cut;
  }

  /** Scales by a power of two, which is exact, unless the coefficients are of a moderate size already. */
  private toRow(length: number, largest: number, upper: number): LpRow {
    const { draft } = this;
    const scale = largest >= 1 && largest <= 100 ? 1 : 2 ** -Math.floor(Math.log2(largest));
    const index = new Int32Array(length);
    const value = new Float64Array(length);
    for (let place = 0, entry = 0; place < draft.count; place++) {
      const column = draft.support[place];
      if (draft.values[column] === 0) continue;
      index[entry] = column;
      value[entry++] = scale * draft.values[column];
    }
    return new LpRow(index, value, -Infinity, scale * upper, this.problem.integer);
  }

  private dropSmallTerms(draftUpper: number): number {
    const { support, values, count } = this.draft;
    const { globalLower, globalUpper } = this.domain;
    let upper = draftUpper;
    let largest = 0;
    for (let place = 0; place < count; place++) {
      const column = support[place];
      if (globalLower[column] !== globalUpper[column]) largest = Math.max(largest, Math.abs(values[column]));
    }
    for (let place = 0; place < count; place++) {
      const column = support[place];
      const coefficient = values[column];
      if (coefficient === 0) continue;
      if (Math.abs(coefficient) > LEAST_COEFFICIENT_SHARE * largest && globalLower[column] !== globalUpper[column])
        continue;
      const least = coefficient * (coefficient > 0 ? globalLower[column] : globalUpper[column]);
      upper += TERM_ERROR * Math.abs(least) - least;
      values[column] = 0;
    }
    return upper;
  }

  /** No integer column needs a coefficient above the most by which the cut can be violated. */
  private tightenCoefficients(draftUpper: number): number {
    const { support, values, count } = this.draft;
    const { globalLower, globalUpper } = this.domain;
    let upper = draftUpper;
    let excess = -upper;
    for (let place = 0; place < count; place++) {
      const column = support[place];
      if (values[column] === 0) continue;
      const term = values[column] * (values[column] > 0 ? globalUpper : globalLower)[column];
      if (Math.abs(term) > LARGEST_TERM) return upper;
      excess += term;
    }
    if (!(excess > 1e-4 && excess < Infinity)) return upper;
    for (let place = 0; place < count; place++) {
      const column = support[place];
      if (!this.problem.integer[column] || Math.abs(values[column]) <= excess + 1e-6) continue;
      const tightened = Math.sign(values[column]) * excess;
      upper -= (values[column] - tightened) * (tightened > 0 ? globalUpper : globalLower)[column];
      values[column] = tightened;
    }
    return upper;
  }
}

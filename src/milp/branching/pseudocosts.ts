import { REAL_ZERO } from "../../sparse/real-zero.ts";
import { LOWER, UPPER } from "../node/domain.ts";

type Observations = Pick<History, "sums" | "counts" | "totalSum" | "totalCount">;
/** The plain data of `Pseudocosts`. */
export type LearntCosts = Readonly<Record<"gains" | "inferences" | "cutoffs", Observations>>;

/** Means of observations for each bound, with the mean over all of them standing in where there is none. */
class History {
  readonly sums: Float64Array;
  readonly counts: Float64Array;
  totalSum: number = REAL_ZERO;
  totalCount = 0;

  constructor(columnCount: number) {
    this.sums = new Float64Array(2 * columnCount);
    this.counts = new Float64Array(2 * columnCount);
  }

  copy({ sums, counts, totalSum, totalCount }: Observations): void {
    this.sums.set(sums);
    this.counts.set(counts);
    this.totalSum = totalSum;
    this.totalCount = totalCount;
  }

  get overall(): number {
    return this.totalCount > 0 ? this.totalSum / this.totalCount : 0;
  }

  mean(bound: number): number {
    return this.counts[bound] > 0 ? this.sums[bound] / this.counts[bound] : this.overall;
  }

  observe(bound: number, value: number): void {
    this.sums[bound] += value;
    this.counts[bound]++;
    this.totalSum += value;
    this.totalCount++;
  }

  /** The product of both sides' means, against the average column's, mapped into [0, 1). */
  score(column: number, downWeight: number, upWeight: number): number {
    const overall = Math.max(this.overall, 1e-9);
    return productScore(
      (this.mean(2 * column + UPPER) * downWeight) / overall,
      (this.mean(2 * column + LOWER) * upWeight) / overall,
    );
  }
}

function productScore(down: number, up: number): number {
  const product = Math.max(down, 1e-4) * Math.max(up, 1e-4);
  return product / (1 + product);
}

/**
 * What branching has done so far: the objective's gain for each unit moved (Bénichou et al. 1971), with the bounds it
 * implied and how often it ended the node to break ties (Achterberg and Berthold 2009). Indexed by the bound that the
 * branch tightens, so `UPPER` is the down branch.
 */
export class Pseudocosts {
  readonly gains: History;
  readonly inferences: History;
  readonly cutoffs: History;
  /** If present, it collects each observed gain after its bound, for another search to `replay`. */
  journal: number[] | undefined = undefined;

  constructor(columnCount: number) {
    this.gains = new History(columnCount);
    this.inferences = new History(columnCount);
    this.cutoffs = new History(columnCount);
  }

  /** Starts from what another search learnt, as one observation; `sourceColumn` gives each column's index there. */
  inherit(source: Pseudocosts, sourceColumn: Int32Array): void {
    for (let bound = 0; bound < 2 * sourceColumn.length; bound++) {
      const from = 2 * sourceColumn[bound >> 1] + (bound & 1);
      if (source.gains.counts[from] > 0) this.gains.observe(bound, source.gains.mean(from));
    }
  }

  /** Starts from all that another search of the same problem has learnt. */
  copy({ gains, inferences, cutoffs }: LearntCosts): void {
    this.gains.copy(gains);
    this.inferences.copy(inferences);
    this.cutoffs.copy(cutoffs);
  }

  observeGain(column: number, side: number, value: number, gain: number): void {
    const distance = side === UPPER ? value - Math.floor(value) : Math.ceil(value) - value;
    if (!(distance > 1e-4 && gain < Infinity)) return;
    const unitGain = Math.max(gain, 0) / distance;
    this.gains.observe(2 * column + side, unitGain);
    this.journal?.push(2 * column + side, unitGain);
  }

  replay(journal: readonly number[]): void {
    for (let place = 0; place < journal.length; place += 2) this.gains.observe(journal[place], journal[place + 1]);
  }

  downGain(column: number, value: number): number {
    return this.gains.mean(2 * column + UPPER) * (value - Math.floor(value));
  }

  upGain(column: number, value: number): number {
    return this.gains.mean(2 * column + LOWER) * (Math.ceil(value) - value);
  }

  /** The observations on the column's less known side. */
  reliability(column: number): number {
    return Math.min(this.gains.counts[2 * column], this.gains.counts[2 * column + 1]);
  }

  /** Higher is better. The gains may be measured ones. */
  score(column: number, downGain: number, upGain: number): number {
    const overall = Math.max(this.gains.overall, 1e-9);
    const tieBreak = this.inferences.score(column, 1, 1) + this.cutoffs.score(column, 1, 1);
    return productScore(downGain / overall, upGain / overall) + 1e-4 * tieBreak;
  }
}

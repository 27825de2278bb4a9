import type { Domain } from "../node/domain.ts";
import type { LpRow } from "../node/lp-row.ts";
import type { NodeLp } from "../node/node-lp.ts";
import { type Problem, separationWork } from "../problem.ts";
import { forEachBit, hasBit, lowestBit } from "./bits.ts";
import type { CutPool } from "./cut-pool.ts";
import type { MixedKnapsack } from "./mixed-knapsack.ts";
import { proposeRounding } from "./rounding-function.ts";
import { RowCombination } from "./row-combination.ts";

const MOST_ROWS = 1000;
const MOST_COLUMNS = 1000;
const MOST_CUTS = 100;
const OFF_BOUND = 1e-6;
/** A sum's cut is violated by half of what its loss falls short of 1. */
const MOST_LOSS = 0.95;

/** A sum of rows modulo 2. Its bits are the columns with an odd coefficient, then the rows that it is made of. */
interface ParitySum {
  readonly bits: Int32Array;
  isOdd: boolean;
  /** At least the rows' summed slack. */
  slack: number;
  isPivot: boolean;
}

/**
 * Zero-half cuts (Caprara and Fischetti 1996): half a sum of whole rows whose right side is odd, rounded down. The cut
 * loses the rows' slack and the value of each column whose coefficient is odd, so Gaussian elimination modulo 2 removes
 * the largest columns first (Koster, Zymolka and Kutschka 2009). It only picks the rows: the rounding is the usual one.
 */
export class ZeroHalfSeparator {
  private readonly combination: RowCombination;
  /** By column: its bit, or -1 if it is at a bound. */
  private readonly bitOf: Int32Array;

  constructor(
    private readonly problem: Problem,
    private readonly domain: Domain,
    private readonly lp: NodeLp,
    private readonly knapsack: MixedKnapsack,
  ) {
    this.combination = new RowCombination(problem.columnCount);
    this.bitOf = new Int32Array(problem.columnCount);
  }

  separate(pool: CutPool): number {
    const { knapsack, combination } = this;
    const rows = this.lp.rows.filter((row) => row.integral && row.index.length > 0 && this.slack(row) < MOST_LOSS);
    if (rows.length < 2) return 0;
    const distances = this.numberColumns();
    const useful = rows.filter(({ index }) => index.some((column) => this.bitOf[column] >= 0));
    useful.sort((a, b) => this.slack(a) - this.slack(b) || a.index.length - b.index.length).splice(MOST_ROWS);
    const columnWords = (distances.length + 31) >> 5;
    const sums = useful.map((row, place) =>
      this.read(row, 32 * columnWords + place, columnWords + (useful.length >> 5) + 1),
    );
    const lastWork = knapsack.work + pool.work + separationWork(this.problem) / 3;
    let found = 0;
    for (const { bits } of this.eliminate(sums, distances)) {
      if (found >= MOST_CUTS || knapsack.work + pool.work > lastWork) break;
      combination.clear();
      forEachBit(bits, columnWords, bits.length, (place) => {
        const row = useful[place];
        combination.add(row, this.side(row) === Math.floor(row.upper + OFF_BOUND) ? 0.5 : -0.5);
        knapsack.work += row.index.length;
      });
      if (!knapsack.load(combination, 1)) continue;
      proposeRounding(knapsack);
      if (knapsack.submit(pool)) found++;
    }
    return found;
  }

  /** The nearer one, made whole. */
  private side({ lower, upper, position }: LpRow): number {
    const activity = this.lp.activities[position];
    return activity - lower < upper - activity ? Math.ceil(lower - OFF_BOUND) : Math.floor(upper + OFF_BOUND);
  }

  private slack(row: LpRow): number {
    const slack = Math.abs(this.lp.activities[row.position] - this.side(row));
    return slack > OFF_BOUND ? slack : 0;
  }

  private nearerBound(column: number): number {
    const { globalLower, globalUpper } = this.domain;
    const value = this.lp.values[column];
    return value - globalLower[column] <= globalUpper[column] - value ? globalLower[column] : globalUpper[column];
  }

  /** Gives a bit to each column that is off its bounds, the furthest first, and returns their distances. */
  private numberColumns(): number[] {
    const { values } = this.lp;
    const distance = (column: number): number => Math.abs(values[column] - this.nearerBound(column));
    const columns = this.problem.integerColumns.filter((column) => distance(column) > OFF_BOUND);
    columns.sort((a, b) => distance(b) - distance(a) || a - b);
    this.bitOf.fill(-1);
    return Array.from(columns.subarray(0, MOST_COLUMNS), (column, bit) => {
      this.bitOf[column] = bit;
      return distance(column);
    });
  }

  private read(row: LpRow, ownBit: number, words: number): ParitySum {
    const bits = new Int32Array(words);
    let side = this.side(row);
    for (let entry = 0; entry < row.index.length; entry++) {
      if (row.value[entry] % 2 === 0) continue;
      const bit = this.bitOf[row.index[entry]];
      if (bit >= 0) bits[bit >> 5] |= 1 << bit;
      side -= this.nearerBound(row.index[entry]) % 2 || 0;
    }
    bits[ownBit >> 5] |= 1 << ownBit;
    this.knapsack.work += row.index.length;
    return { bits, isOdd: side % 2 !== 0, slack: this.slack(row), isPivot: false };
  }

  /** The sums that promise a cut, those of few rows and little loss first. `sums` must rise by slack. */
  private eliminate(sums: ParitySum[], distances: readonly number[]): { bits: Int32Array; rank: number }[] {
    const columnWords = (distances.length + 31) >> 5;
    const promising: { bits: Int32Array; rank: number }[] = [];
    let rowCount = 0;
    const countRow = (): void => {
      rowCount++;
    };
    const consider = ({ bits, isOdd, slack }: ParitySum): void => {
      if (!isOdd || promising.length > 10 * MOST_CUTS) return;
      let loss = slack;
      for (let word = 0; word < columnWords && loss < MOST_LOSS; word++) {
        for (let rest = bits[word]; rest !== 0 && loss < MOST_LOSS; rest &= rest - 1)
          loss += distances[32 * word + lowestBit(rest)];
      }
      if (loss >= MOST_LOSS) return;
      rowCount = 0;
      forEachBit(bits, columnWords, bits.length, countRow);
      promising.push({ bits: bits.slice(), rank: rowCount / (1 - loss) ** 2 });
    };
    sums.forEach(consider);
    for (let bit = 0; bit < distances.length; bit++) {
      const holders = sums.filter(({ bits }) => hasBit(bits, bit));
      const pivot = holders.find(({ isPivot, slack }) => !isPivot && slack < distances[bit]);
      this.knapsack.work += sums.length >> 2;
      if (pivot === undefined) continue;
      pivot.isPivot = true;
      for (const sum of holders) {
        if (sum === pivot || sum.slack + pivot.slack >= MOST_LOSS) continue;
        for (let word = 0; word < sum.bits.length; word++) sum.bits[word] ^= pivot.bits[word];
        sum.isOdd = sum.isOdd !== pivot.isOdd;
        sum.slack += pivot.slack;
        this.knapsack.work += sum.bits.length >> 2;
        consider(sum);
      }
    }
    return promising.sort((a, b) => a.rank - b.rank);
  }
}

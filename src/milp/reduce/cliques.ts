import { objectList } from "../../sparse/empty-lists.ts";
import { type Domain, LOWER, UPPER } from "../node/domain.ts";
import type { Problem } from "../problem.ts";
import { FEASIBILITY_TOLERANCE, ROUND_OFF } from "../tolerances.ts";

/** How true a literal is at a point. Literal `2 * column + LOWER` says the binary is 1; `literal ^ 1` denies it. */
export function literalValue(literal: number, values: Float64Array): number {
  return (literal & 1) === LOWER ? values[literal >> 1] : 1 - values[literal >> 1];
}

/** Smaller cliques of one knapsack row are kept up to this many literals in all. */
const EXTRA_LITERALS_PER_ROW = 200;

/** Sets of literals of which at most one is true: the conflict graph of Atamtürk, Nemhauser and Savelsbergh (2000). */
export class CliqueTable {
  readonly cliques: Int32Array[] = objectList();
  private readonly cliquesOf: (number[] | undefined)[];
  /** Single conflicts that lie in none of the cliques. */
  private readonly pairsOf: (number[] | undefined)[];
  pairCount = 0;
  work = 0;

  constructor(problem: Problem, domain: Domain) {
    this.cliquesOf = new Array(2 * problem.columnCount).fill(undefined);
    this.pairsOf = new Array(2 * problem.columnCount).fill(undefined);
    for (let row = 0; row < problem.rowCount; row++) {
      if (problem.rowUpper[row] < Infinity) this.readRow(problem, domain, row, 1, problem.rowUpper[row]);
      if (problem.rowLower[row] > -Infinity) this.readRow(problem, domain, row, -1, -problem.rowLower[row]);
    }
  }

  addPair(first: number, second: number): void {
    append(this.pairsOf, first, second);
    append(this.pairsOf, second, first);
    this.pairCount++;
  }

  /** Sets `marks[other] = mark` for each literal that conflicts with `literal`. */
  markNeighbours(literal: number, marks: Int32Array, mark: number): void {
    const visit = (others: ArrayLike<number>): void => {
      for (let place = 0; place < others.length; place++) if (others[place] !== literal) marks[others[place]] = mark;
      this.work += others.length;
    };
    for (const clique of this.cliquesOf[literal] ?? []) visit(this.cliques[clique]);
    visit(this.pairsOf[literal] ?? []);
  }

  hasConflicts(literal: number): boolean {
    return this.cliquesOf[literal] !== undefined || this.pairsOf[literal] !== undefined;
  }

  /** The literals that conflict with `literal`, as bits. */
  neighbourBits(literal: number, words: number): Int32Array {
    const bits = new Int32Array(words);
    for (const clique of this.cliquesOf[literal] ?? []) {
      const others = this.cliques[clique];
      for (let place = 0; place < others.length; place++) bits[others[place] >> 5] |= 1 << others[place];
      this.work += others.length;
    }
    for (const other of this.pairsOf[literal] ?? []) bits[other >> 5] |= 1 << other;
    bits[literal >> 5] &= ~(1 << literal);
    return bits;
  }

  /** For each of `literals`, the places in that list of those that conflict with it, ascending. */
  restrictTo(literals: readonly number[]): number[][] {
    const places = new Int32Array(this.cliquesOf.length).fill(-1);
    const members = new Map<number, number[]>();
    literals.forEach((literal, place) => {
      places[literal] = place;
      for (const clique of this.cliquesOf[literal] ?? []) {
        if (members.get(clique)?.push(place) === undefined) members.set(clique, [place]);
      }
    });
    const seenBy = new Int32Array(literals.length).fill(-1);
    return literals.map((literal, own) => {
      for (const clique of this.cliquesOf[literal] ?? []) {
        const others = members.get(clique) as number[];
        for (const place of others) seenBy[place] = own;
        this.work += others.length;
      }
      for (const other of this.pairsOf[literal] ?? []) if (places[other] >= 0) seenBy[places[other]] = own;
      const neighbours: number[] = [];
      for (let place = 0; place < seenBy.length; place++)
        if (seenBy[place] === own && place !== own) neighbours.push(place);
      this.work += seenBy.length >> 2;
      return neighbours;
    });
  }

  private add(literals: Int32Array): void {
    for (const literal of literals) append(this.cliquesOf, literal, this.cliques.length);
    this.cliques.push(literals);
  }

  /** In `sign * row <= limit`, two literals conflict if their weights together exceed the slack. */
  private readRow({ rows }: Problem, domain: Domain, row: number, sign: number, limit: number): void {
    const entries: number[] = [];
    let slack = limit + FEASIBILITY_TOLERANCE;
    let heaviest = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const column = rows.index[entry];
      const coefficient = sign * rows.value[entry];
      const term = coefficient * (coefficient > 0 ? domain.lower[column] : domain.upper[column]);
      slack += ROUND_OFF * (Math.abs(term) + Math.abs(coefficient)) - term;
      if (!domain.isBinary(column)) continue;
      entries.push(entry);
      heaviest = Math.max(heaviest, Math.abs(coefficient));
    }
    if (entries.length < 2 || !(2 * heaviest > slack)) return;
    entries.sort((a, b) => Math.abs(rows.value[b]) - Math.abs(rows.value[a]));
    const weights = new Float64Array(entries.length);
    for (let place = 0; place < entries.length; place++) weights[place] = Math.abs(rows.value[entries[place]]);
    const literals = Int32Array.from(
      entries.map((entry) => 2 * rows.index[entry] + (sign * rows.value[entry] > 0 ? LOWER : UPPER)),
    );
    let size = 1;
    while (size < weights.length && weights[size - 1] + weights[size] > slack) size++;
    if (size < 2) return;
    this.add(literals.subarray(0, size));
    let budget = EXTRA_LITERALS_PER_ROW;
    for (let lighter = size; lighter < weights.length && budget > 0; lighter++) {
      while (size > 0 && !(weights[size - 1] + weights[lighter] > slack)) size--;
      if (size === 0) break;
      const clique = literals.slice(0, size + 1);
      clique[size] = literals[lighter];
      this.add(clique);
      budget -= size + 1;
    }
  }
}

function append(lists: (number[] | undefined)[], at: number, item: number): void {
  const list = lists[at];
  if (list === undefined) lists[at] = [item];
  else list.push(item);
}

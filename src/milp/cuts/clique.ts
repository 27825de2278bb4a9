import { REAL_ZERO } from "../../sparse/real-zero.ts";
import { type Domain, LOWER } from "../node/domain.ts";
import { type CliqueTable, literalValue } from "../reduce/cliques.ts";
import { forEachBit, hasBit } from "./bits.ts";
import type { CutPool } from "./cut-pool.ts";

const MOST_LITERALS = 1000;
/** Words of bits that one round may visit: to find its cliques, and again to extend them. */
const MOST_WORK = 600_000;
const MOST_CLIQUES = 150;
/** The literals' neighbours are remembered in up to this many words. */
const MOST_KEPT_WORDS = 4_000_000;
const LEAST_WEIGHT = 1.01;
/** Branches that the search from one literal may take. */
const MOST_BRANCHES = 30;
/** No search starts from a literal that is in this many of the round's cliques already. */
const MOST_USES = 3;

/**
 * Finds cliques of the conflict graph whose literals sum to more than 1 (Atamtürk, Nemhauser and Savelsbergh 2000): the
 * heaviest through each fractional literal, by a short branch-and-bound. Each is then extended by literals at zero, those
 * of least reduced cost first, since the LP would turn to them next (Brito and Santos 2021).
 */
export class CliqueSeparator {
  /** By literal, as bits. */
  private readonly neighbours: (Int32Array | undefined)[];
  private keptWords = 0;
  private readonly common: Int32Array;
  /** The fractional literals, the truest first, with their values. The search numbers them by place in this list. */
  private literals: number[] = [];
  private weights: Float64Array = new Float64Array(0);
  private readonly path: number[] = [];
  private best: number[] = [];
  private bestWeight: number = REAL_ZERO;
  private branches = 0;

  constructor(
    private readonly cliques: CliqueTable,
    private readonly domain: Domain,
  ) {
    this.neighbours = new Array(2 * domain.lower.length).fill(undefined);
    this.common = new Int32Array((this.neighbours.length + 31) >> 5);
  }

  separate(values: Float64Array, reducedCosts: Float64Array, pool: CutPool): number {
    const { cliques } = this;
    const heavy = this.heavyCliques(values);
    const lastWork = cliques.work + MOST_WORK;
    let found = 0;
    for (const clique of heavy) {
      if (cliques.work < lastWork) this.extend(clique, values, reducedCosts, lastWork);
      else if (found > 0) break;
      let upper = 1;
      for (const literal of clique) {
        pool.draft.add(literal >> 1, (literal & 1) === LOWER ? 1 : -1);
        if ((literal & 1) !== LOWER) upper--;
      }
      if (pool.addIfViolated(upper, values)) found++;
    }
    return found;
  }

  /** The heaviest first. */
  private heavyCliques(values: Float64Array): number[][] {
    const { cliques } = this;
    this.literals = this.fractionalLiterals(values);
    this.weights = Float64Array.from(this.literals, (literal) => literalValue(literal, values));
    const graph = cliques.restrictTo(this.literals);
    const lastWork = cliques.work + MOST_WORK;
    const found = new Map<string, { members: number[]; weight: number }>();
    const uses = new Uint8Array(this.literals.length);
    for (let first = 0; first < graph.length && cliques.work < lastWork; first++) {
      if (uses[first] >= MOST_USES) continue;
      [this.best, this.bestWeight, this.branches] = [[], LEAST_WEIGHT, 0];
      this.grow(graph, first, graph[first], 0);
      const members = this.best.sort((a, b) => a - b);
      if (members.length === 0 || found.has(members.join())) continue;
      found.set(members.join(), { members, weight: this.bestWeight });
      for (const place of members) uses[place]++;
    }
    const ranked = [...found.values()].sort((a, b) => b.weight - a.weight).slice(0, MOST_CLIQUES);
    return ranked.map(({ members }) => members.map((place) => this.literals[place]));
  }

  /** Adds `member` to the path, whose weight is `before`. `open` ascends, and holds what conflicts with all of it. */
  private grow(graph: readonly (readonly number[])[], member: number, open: readonly number[], before: number): void {
    const { weights, path } = this;
    const weight = before + weights[member];
    path.push(member);
    if (open.length === 0 && weight > this.bestWeight) [this.best, this.bestWeight] = [path.slice(), weight + 1e-9];
    let reach = weight;
    for (const place of open) reach += weights[place];
    for (let next = 0; next < open.length && reach > this.bestWeight; reach -= weights[open[next++]]) {
      if (next > 0 && this.branches++ >= MOST_BRANCHES) break;
      this.cliques.work += open.length + graph[open[next]].length;
      this.grow(graph, open[next], intersection(open, next + 1, graph[open[next]]), weight);
    }
    path.pop();
  }

  /** The truest first. */
  private fractionalLiterals(values: Float64Array): number[] {
    const literals: number[] = [];
    for (let column = 0; column < values.length; column++) {
      if (!(values[column] > 1e-6 && values[column] < 1 - 1e-6 && this.domain.isBinary(column))) continue;
      for (let literal = 2 * column; literal <= 2 * column + 1; literal++) {
        if (this.cliques.hasConflicts(literal)) literals.push(literal);
      }
    }
    return literals.sort((a, b) => literalValue(b, values) - literalValue(a, values)).slice(0, MOST_LITERALS);
  }

  /** Leaves in `common` only the literals that conflict with this one. */
  private narrow(literal: number): void {
    const { common } = this;
    let bits = this.neighbours[literal];
    if (bits === undefined) {
      bits = this.cliques.neighbourBits(literal, common.length);
      this.keptWords += common.length;
      if (this.keptWords <= MOST_KEPT_WORDS) this.neighbours[literal] = bits;
    }
    for (let word = 0; word < common.length; word++) common[word] &= bits[word];
    this.cliques.work += common.length >> 1;
  }

  private extend(clique: number[], values: Float64Array, reducedCosts: Float64Array, lastWork: number): void {
    const { common } = this;
    common.fill(-1);
    for (const literal of clique) this.narrow(literal);
    const open: number[] = [];
    forEachBit(common, 0, common.length, (literal) => {
      if (this.domain.isBinary(literal >> 1)) open.push(literal);
    });
    const cost = (literal: number): number => Math.abs(reducedCosts[literal >> 1]) - literalValue(literal, values);
    for (const literal of open.sort((a, b) => cost(a) - cost(b))) {
      if (this.cliques.work > lastWork) break;
      if (!hasBit(common, literal)) continue;
      clique.push(literal);
      this.narrow(literal);
    }
  }
}

/** Of `first` from place `from` on, and `second`. Both ascend. */
function intersection(first: readonly number[], from: number, second: readonly number[]): number[] {
  const common: number[] = [];
  for (let own = from, place = 0; own < first.length && place < second.length; ) {
    if (second[place] < first[own]) place++;
    else if (second[place] === first[own++]) common.push(second[place]);
  }
  return common;
}

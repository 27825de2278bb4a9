import type { NodeLp } from "../../node/node-lp.ts";
import { type Problem, separationWork } from "../../problem.ts";
import type { CutPool } from "../cut-pool.ts";
import type { MixedKnapsack } from "../mixed-knapsack.ts";
import { proposeRounding } from "../rounding-function.ts";
import { RowCombination } from "../row-combination.ts";
import { FlowNetwork, type Link } from "./network.ts";

const FLOWING = 1e-6;
/** A round contracts the network once in each of two orders, which vary by this share from round to round. */
const PASSES = 2;
const NOISE = 0.5;

/**
 * Cut-set inequalities (Achterberg and Raack 2010): the links into a set of nodes must have the capacity for its demand,
 * in all commodities together, and that sum is rounded. The sets are the clusters that form as links are contracted, the
 * roomiest first. Unlike in that paper, nodes are not matched between commodities: a cluster of another commodity joins
 * the sum if the same links feed it.
 */
export class CutSetSeparator {
  private readonly network: FlowNetwork;
  private readonly combination: RowCombination;
  /** By node: the first node of its cluster, and the next one in it or -1. By first node: the cluster's size. */
  private readonly cluster: Int32Array;
  private readonly next: Int32Array;
  private readonly size: Int32Array;
  /** By column: its tightest link or -1, and its coefficient there. */
  private readonly linkOf: Int32Array;
  private readonly load: Float64Array;
  /** By link: its slack, in modules. */
  private readonly slack: Float64Array;
  /** The last sum that each link was part of, that each cluster was tried for, and that each commodity was added to. */
  private readonly linkStamp: Int32Array;
  private readonly clusterStamp: Int32Array;
  private readonly commodityStamp: Int32Array;
  private stamp = 0;
  private readonly feeders: number[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly lp: NodeLp,
    private readonly knapsack: MixedKnapsack,
    private readonly random: () => number,
  ) {
    this.network = new FlowNetwork(problem, lp.rows.slice(0, problem.rowCount));
    const { nodes, links } = this.network;
    this.combination = new RowCombination(problem.columnCount);
    const byNode = (): Int32Array => new Int32Array(nodes.length);
    [this.cluster, this.next, this.size] = [byNode(), byNode(), byNode()];
    [this.clusterStamp, this.commodityStamp] = [byNode(), byNode()];
    this.linkOf = new Int32Array(problem.columnCount);
    this.load = new Float64Array(problem.columnCount);
    this.slack = new Float64Array(links.length);
    this.linkStamp = new Int32Array(links.length);
  }

  separate(pool: CutPool): number {
    const { network, knapsack, cluster } = this;
    if (network.nodes.length < 2) return 0;
    const lastWork = knapsack.work + PASSES * separationWork(this.problem);
    this.measureLinks();
    let found = 0;
    for (let pass = 0; pass < PASSES && knapsack.work < lastWork; pass++) {
      this.next.fill(-1);
      this.size.fill(1);
      for (let node = 0; node < cluster.length; node++) cluster[node] = node;
      for (let column = 0; column < this.linkOf.length; column++) {
        if (this.linkOf[column] < 0 && this.lp.values[column] > FLOWING) this.contract(column);
      }
      const order = this.linksInOrder(pass === 0);
      // Small sets first, so that they are tried whatever the work.
      for (let node = 0; pass === 0 && node < cluster.length && knapsack.work < lastWork; node++) {
        if (cluster[node] === node) found += this.cutAround(node, pool);
      }
      for (const link of order) {
        if (knapsack.work > lastWork) break;
        let merged = -1;
        for (const column of network.links[link].row.index) merged = Math.max(merged, this.contract(column));
        if (merged >= 0) found += this.cutAround(cluster[merged], pool);
      }
    }
    return found;
  }

  private measureLinks(): void {
    const { linkOf, load, slack } = this;
    linkOf.fill(-1);
    this.network.links.forEach(({ row, sign, module }, link) => {
      slack[link] = (sign * ((sign > 0 ? row.upper : row.lower) - this.lp.activities[row.position])) / module;
      for (let entry = 0; entry < row.index.length; entry++) {
        const column = row.index[entry];
        if (this.problem.integer[column] || (linkOf[column] >= 0 && slack[linkOf[column]] <= slack[link])) continue;
        linkOf[column] = link;
        load[column] = sign * row.value[entry];
      }
      this.knapsack.work += row.index.length;
    });
  }

  /** The links that the LP opens, the widest first; or all, those that hold the LP back least first. */
  private linksInOrder(byOpening: boolean): number[] {
    const { values, duals } = this.lp;
    const opening = ({ row: { index, value }, sign, module }: Link): number => {
      let capacity = 0;
      for (let entry = 0; entry < index.length; entry++) {
        if (this.problem.integer[index[entry]]) capacity -= sign * value[entry] * values[index[entry]];
      }
      return capacity / module;
    };
    const room = this.network.links.map((link, place) => {
      const noise = 1 + NOISE * this.random();
      if (byOpening) return opening(link) * noise;
      return (this.slack[place] > FLOWING ? this.slack[place] : -Math.abs(duals[link.row.position])) * noise;
    });
    const order = [...room.keys()].filter((link) => !byOpening || room[link] > FLOWING);
    return order.sort((a, b) => room[b] - room[a]);
  }

  /** Joins the clusters at an arc's ends. Returns a node of the new cluster, or -1 if there is none. */
  private contract(column: number): number {
    const { cluster, next, size } = this;
    const { ends } = this.network;
    if (ends[2 * column + 1] < 0) return -1;
    const [one, other] = [cluster[ends[2 * column]], cluster[ends[2 * column + 1]]];
    if (one === other) return -1;
    const [large, small] = size[one] < size[other] ? [other, one] : [one, other];
    let last = small;
    for (let node = small; node >= 0; node = next[node]) {
      cluster[node] = large;
      last = node;
    }
    next[last] = next[large];
    next[large] = small;
    size[large] += size[small];
    return large;
  }

  /** Tries the links that lead into a cluster, and those that lead out of it. Returns the cuts found. */
  private cutAround(first: number, pool: CutPool): number {
    const { combination, knapsack, feeders, network, cluster } = this;
    let found = 0;
    for (let direction = 1; direction >= -1; direction -= 2) {
      this.stamp++;
      feeders.length = 0;
      this.followInflows(first, direction, true);
      let slack = 0;
      for (const link of feeders) slack += this.slack[link];
      if (feeders.length === 0 || slack > 1) continue;
      combination.clear();
      this.addIfFed(first);
      for (const link of feeders) {
        const { index } = network.links[link].row;
        // A link of one commodity leads to no other.
        for (let entry = 0; entry < index.length && index.length > 2; entry++) {
          for (let end = 2 * index[entry]; end <= 2 * index[entry] + 1; end++) {
            const node = network.ends[end];
            if (node >= 0 && network.commodity[node] !== network.commodity[first]) this.addIfFed(cluster[node]);
          }
        }
      }
      if (combination.rows.length === 0) continue;
      for (const link of feeders) this.addCapacity(network.links[link]);
      if (!knapsack.load(combination, 1)) continue;
      proposeRounding(knapsack);
      if (knapsack.submit(pool)) found++;
    }
    return found;
  }

  /**
   * Visits the arcs that enter a cluster, or leave it if `direction` is -1. If `lists`, their links become the feeders.
   * Returns an arc's coefficient in its link, or 0 if some link is not a feeder.
   */
  private followInflows(first: number, direction: number, lists: boolean): number {
    const { network, cluster, linkOf, linkStamp, stamp } = this;
    let load = 0;
    for (let node = first; node >= 0; node = this.next[node]) {
      const { index, value } = network.nodes[node];
      const sign = direction * network.scale[node];
      this.knapsack.work += index.length;
      for (let entry = 0; entry < index.length; entry++) {
        const link = linkOf[index[entry]];
        if (link < 0 || sign * value[entry] < 0) continue;
        const other = network.otherEnd(index[entry], node);
        if (other >= 0 && cluster[other] === first) continue;
        load = this.load[index[entry]];
        if (linkStamp[link] === stamp) continue;
        if (!lists) return 0;
        linkStamp[link] = stamp;
        this.feeders.push(link);
      }
    }
    return load;
  }

  /** Adds a cluster's rows as `-inflows + outflows <= -demand`, if it has a demand and the feeders carry all of it. */
  private addIfFed(first: number): void {
    const { stamp, next } = this;
    const { nodes, scale, commodity } = this.network;
    if (this.clusterStamp[first] === stamp || this.commodityStamp[commodity[first]] === stamp) return;
    this.clusterStamp[first] = stamp;
    let demand = 0;
    for (let node = first; node >= 0; node = next[node])
      demand += scale[node] * this.lp.activities[nodes[node].position];
    this.knapsack.work += this.size[first];
    const load = Math.abs(demand) > FLOWING ? this.followInflows(first, Math.sign(demand), false) : 0;
    if (load === 0) return;
    this.commodityStamp[commodity[first]] = stamp;
    for (let node = first; node >= 0; node = next[node]) {
      this.combination.add(nodes[node], -Math.sign(demand) * load * scale[node]);
    }
  }

  /** Adds as much of a link as cancels every inflow on it. */
  private addCapacity({ row, sign }: Link): void {
    const { values } = this.combination.columns;
    let weight = 0;
    for (let entry = 0; entry < row.index.length; entry++) {
      if (!this.problem.integer[row.index[entry]])
        weight = Math.max(weight, -values[row.index[entry]] / (sign * row.value[entry]));
    }
    if (weight > 0) this.combination.add(row, sign * weight);
  }
}

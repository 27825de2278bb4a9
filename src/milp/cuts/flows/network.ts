import { realList } from "../../../sparse/empty-lists.ts";
import type { LpRow } from "../../node/lp-row.ts";
import type { Problem } from "../../problem.ts";

/** A row that limits a sum of flows by integer columns: `sign * row` is flows less capacity, and has an upper side. */
export interface Link {
  readonly row: LpRow;
  readonly sign: number;
  /** The largest capacity that one unit of an integer column adds. */
  readonly module: number;
}

function asLink({ integer, columnLower }: Problem, row: LpRow): Link | undefined {
  const { index, value, lower, upper } = row;
  const first = index.findIndex((column) => !integer[column]);
  const sign = Math.sign(value[first]);
  if (first < 0 || !Number.isFinite(sign > 0 ? upper : lower)) return undefined;
  let module = 0;
  for (let entry = 0; entry < index.length; entry++) {
    if (integer[index[entry]]) module = Math.max(module, -sign * value[entry]);
    else if (sign * value[entry] < 0 || columnLower[index[entry]] === -Infinity) return undefined;
  }
  return module > 0 ? { row, sign, module } : undefined;
}

/** The one size that all the row's continuous coefficients have, or 0. */
function flowUnit({ integer }: Problem, { index, value }: LpRow): number {
  let unit = 0;
  for (let entry = 0; entry < index.length; entry++) {
    if (integer[index[entry]]) continue;
    unit ||= Math.abs(value[entry]);
    if (Math.abs(Math.abs(value[entry]) - unit) > 1e-9 * unit) return 0;
  }
  return unit;
}

/**
 * The flow network in a problem's rows, if it has one. A *node* is a row that balances continuous columns, the *arcs*,
 * and each connected set of nodes is one *commodity*. A misreading can only weaken the cuts, which are sums of true rows.
 */
export class FlowNetwork {
  readonly links: Link[] = [];
  readonly nodes: LpRow[] = [];
  /** By node: the factor that gives its arcs coefficients of ±1, opposite at their two ends. */
  readonly scale: number[] = realList();
  readonly commodity: number[] = [];
  /** At `2 * column` and `2 * column + 1`: the arc's nodes, or -1. */
  readonly ends: Int32Array;

  constructor(problem: Problem, rows: readonly LpRow[]) {
    this.ends = new Int32Array(2 * problem.columnCount).fill(-1);
    const isLimited = new Uint8Array(problem.columnCount);
    const others: LpRow[] = [];
    for (const row of rows) {
      const link = row.lower < row.upper ? asLink(problem, row) : undefined;
      if (link === undefined) others.push(row);
      else {
        this.links.push(link);
        for (const column of row.index) isLimited[column] = 1 - problem.integer[column];
      }
    }
    const balances = others.filter(({ index }) => index.some((column) => isLimited[column]));
    // Equations have the first claim on an arc's two ends.
    balances.sort((a, b) => Number(a.lower < a.upper) - Number(b.lower < b.upper));
    for (const row of balances) this.addNode(problem, row);
    for (let node = 0; node < this.nodes.length; node++) if (this.commodity[node] < 0) this.orient(node);
  }

  otherEnd(column: number, node: number): number {
    return this.ends[2 * column] + this.ends[2 * column + 1] - node;
  }

  private addNode(problem: Problem, row: LpRow): void {
    const { ends } = this;
    const unit = flowUnit(problem, row);
    if (unit === 0 || row.index.some((column) => ends[2 * column + 1] >= 0)) return;
    for (const column of row.index) {
      if (!problem.integer[column]) ends[2 * column + (ends[2 * column] < 0 ? 0 : 1)] = this.nodes.length;
    }
    this.nodes.push(row);
    this.scale.push(1 / unit);
    this.commodity.push(-1);
  }

  private orient(first: number): void {
    const { nodes, scale, commodity, ends } = this;
    const reached = [first];
    commodity[first] = first;
    for (const node of reached) {
      const { index, value } = nodes[node];
      for (let entry = 0; entry < index.length; entry++) {
        const other = ends[2 * index[entry]] < 0 ? -1 : this.otherEnd(index[entry], node);
        if (other < 0 || commodity[other] >= 0) continue;
        const there = nodes[other].value[nodes[other].index.indexOf(index[entry])];
        if (there * value[entry] * scale[node] > 0) scale[other] = -scale[other];
        commodity[other] = first;
        reached.push(other);
      }
    }
  }
}

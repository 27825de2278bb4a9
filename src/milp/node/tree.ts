import { objectList } from "../../sparse/empty-lists.ts";
import type { Problem } from "../problem.ts";
import { BasisStore } from "./basis-store.ts";
import { DECIDED, DEDUCED, type Domain, UPPER } from "./domain.ts";
import type { LpRow } from "./lp-row.ts";
import type { WarmStart } from "./node-lp.ts";

/** A node is one side of its parent's fork; `UPPER` is the down branch. Its bounds are found by walking to the root. */
export interface TreeNode {
  /** Undefined for the root. */
  readonly fork: Fork | undefined;
  readonly side: number;
}

export const ROOT: TreeNode = { fork: undefined, side: 0 };

/** What the two children of a branched node share. */
export interface Fork {
  readonly node: TreeNode;
  /** Of `node`. */
  readonly depth: number;
  /** The children are `column <= floor(value)` and `column >= floor(value) + 1`, or meet at `value` if continuous. */
  readonly column: number;
  readonly value: number;
  readonly isContinuous: boolean;
  /** The LP objective of `node`, or NaN if the children's gains would teach the pseudocosts nothing. */
  readonly objective: number;
  /** Pairs of a bound and its value, which `node` found and propagation would not find again. */
  readonly deductions: readonly number[];
  /** The basis of `node`, given up once both children have left the queue. */
  basisSlot: number;
  tightCuts: readonly LpRow[];
  waitingChildren: number;
  /** Children that wait, or have a descendant that does. */
  livingChildren: number;
}

/** One branching on the way to a node, as plain data. */
export type Step = Pick<Fork, "column" | "value" | "objective" | "deductions"> & { readonly side: number };

export function pathOf(node: TreeNode): Step[] {
  const path: Step[] = [];
  for (let { fork, side } = node; fork !== undefined; { fork, side } = fork.node) {
    path.push({ column: fork.column, value: fork.value, objective: fork.objective, deductions: fork.deductions, side });
  }
  return path.reverse();
}

/** A fork with its boxed numbers and its two nodes, and each entry of its lists. Measured on V8. */
const FORK_BYTES = 320;
const ENTRY_BYTES = 8;
const NONE: readonly never[] = [];

export function branchLimit({ value, isContinuous }: Fork, side: number): number {
  if (isContinuous) return value;
  return side === UPPER ? Math.floor(value) : Math.floor(value) + 1;
}

/** Stores nodes as differences from their parents, and moves the domain from one node to the next. */
export class Tree {
  private readonly bases: BasisStore;
  private forkBytes = 0;
  /** The nodes below the root whose bounds are in the domain, and the trail's size before each. */
  private readonly path: TreeNode[] = objectList();
  private readonly trailSizes: number[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly domain: Domain,
    basisBytes: number,
    private readonly propagate: () => boolean,
  ) {
    this.bases = new BasisStore(problem.columnCount, problem.rowCount, basisBytes);
  }

  get bytes(): number {
    return this.forkBytes + this.bases.bytes;
  }

  /** The columns branched on, from the root down to the node that was entered last. */
  get branchingOrder(): number[] {
    return this.path.map(({ fork }) => (fork as Fork).column);
  }

  /** Gives the domain the node's bounds, redoing only what differs from the last node. False if they contradict. */
  enter(node: TreeNode): boolean {
    const { domain, path, trailSizes } = this;
    const missing: TreeNode[] = [];
    let shared = node;
    for (; shared.fork !== undefined && path[shared.fork.depth] !== shared; shared = shared.fork.node)
      missing.push(shared);
    this.climbTo(shared.fork === undefined ? 0 : shared.fork.depth + 1);
    for (let place = missing.length - 1; place >= 0; place--) {
      const { fork, side } = missing[place] as TreeNode & { fork: Fork };
      trailSizes.push(domain.size);
      domain.tighten(fork.column, side, branchLimit(fork, side), DECIDED);
      const deductions = place > 0 ? (missing[place - 1].fork as Fork).deductions : NONE;
      for (let entry = 0; entry < deductions.length; entry += 2) {
        domain.tighten(deductions[entry] >> 1, deductions[entry] & 1, deductions[entry + 1], DEDUCED);
      }
      if (!this.propagate()) return false;
      path.push(missing[place]);
    }
    return true;
  }

  /** Takes the domain back to the bounds of the path's node at this depth. */
  climbTo(depth: number): void {
    if (this.trailSizes.length <= depth) return;
    this.domain.backtrack(this.trailSizes[depth]);
    while (this.trailSizes.length > depth) this.trailSizes.pop();
    while (this.path.length > depth) this.path.pop();
  }

  /** Splits the node that was entered last. At the root, the domain must have been committed. */
  split(node: TreeNode, column: number, value: number, objective: number, start: WarmStart | undefined): Fork {
    const { changedBound, newValue, reason, size } = this.domain;
    const found: number[] = [];
    for (let place = this.trailSizes.at(-1) ?? size; place < size; place++) {
      if (reason[place] === DEDUCED) found.push(changedBound[place], newValue[place]);
    }
    // A copy has no spare capacity.
    const deductions = found.length > 0 ? found.slice() : NONE;
    this.forkBytes += FORK_BYTES + ENTRY_BYTES * deductions.length;
    const depth = this.path.length;
    const fork: Fork = {
      node,
      depth,
      column,
      value,
      isContinuous: !this.problem.integer[column],
      objective,
      deductions,
      basisSlot: -1,
      tightCuts: NONE,
      waitingChildren: 2,
      livingChildren: 2,
    };
    if (start) this.keepBasis(fork, start);
    return fork;
  }

  private keepBasis(fork: Fork, start: WarmStart): void {
    fork.basisSlot = this.bases.save(start);
    if (fork.basisSlot >= 0 && start.tightCuts.length > 0) fork.tightCuts = start.tightCuts.slice();
    this.forkBytes += ENTRY_BYTES * fork.tightCuts.length;
  }

  /** The open node at the end of a path from another tree of the same problem. `start` is its parent's basis. */
  graft(path: readonly Step[], start: WarmStart | undefined): TreeNode {
    let node = ROOT;
    for (const [depth, { column, value, objective, deductions, side }] of path.entries()) {
      this.forkBytes += FORK_BYTES + ENTRY_BYTES * deductions.length;
      const fork = {
        node,
        depth,
        column,
        value,
        isContinuous: !this.problem.integer[column],
        objective,
        deductions,
        basisSlot: -1,
        tightCuts: NONE,
        waitingChildren: 1,
        livingChildren: 1,
      };
      node = { fork, side };
    }
    if (node.fork && start) this.keepBasis(node.fork, start);
    return node;
  }

  warmStart({ basisSlot, tightCuts }: Fork): WarmStart | undefined {
    if (basisSlot < 0) return undefined;
    const { columnStatus, rowStatus } = this.bases.load(basisSlot);
    return { columnStatus, rowStatus, tightCuts };
  }

  /** Accounts for a node that has left the queue for good. */
  close(node: TreeNode, hasChildren: boolean): void {
    let { fork } = node;
    if (fork !== undefined && --fork.waitingChildren === 0 && fork.basisSlot >= 0) {
      this.bases.free(fork.basisSlot);
      this.forkBytes -= ENTRY_BYTES * fork.tightCuts.length;
      fork.basisSlot = -1;
      fork.tightCuts = NONE;
    }
    if (hasChildren) return;
    for (; fork !== undefined && --fork.livingChildren === 0; fork = fork.node.fork) {
      this.forkBytes -= FORK_BYTES + ENTRY_BYTES * fork.deductions.length;
    }
  }
}

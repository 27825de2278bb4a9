import type { EventBody, StopReason } from "./events.ts";
import type { OpenNode } from "./node-selectors.ts";

/** What the search lends a relaxation while it works on one node. The search always minimises. */
export interface NodeContext<Solution> {
  readonly node: number;
  readonly depth: number;
  /** The bound that this node inherited. */
  readonly bound: number;
  /** The least bound of the whole tree, this node included. */
  readonly globalBound: number;
  /** Nodes processed so far, this one included, and nodes waiting. */
  readonly nodes: number;
  readonly open: number;
  /** The incumbent's objective, or Infinity. */
  readonly incumbentValue: number;
  /** Whatever has a bound at or above this may be discarded: the incumbent less the allowed gap. */
  readonly cutoff: number;
  /** Hands in a solution already checked against the original model. True if it is the new incumbent. */
  offer(solution: Solution, value: number, source: string): boolean;
  /** Tells of a bound proved for this node before it ends, so that a long root shows its progress. */
  raiseBound(bound: number): void;
  /** Why the run must end now, if it must. Cheap enough to poll in loops. */
  stopReason(): StopReason | undefined;
  /** Absent when nobody listens, so `context.emit?.({ … })` builds nothing. */
  readonly emit?: (event: EventBody) => void;
}

export interface Child<Node> {
  readonly node: Node;
  readonly bound: number;
  /** A guess at the best solution below this child; its bound if absent. */
  readonly estimate?: number;
}

/** `bound` is valid for every solution in the node that is better than the cutoff. */
export type NodeOutcome<Node> =
  | { readonly fate: "infeasible" }
  | { readonly fate: "pruned" | "solved"; readonly bound: number }
  | { readonly fate: "unresolved"; readonly bound: number; readonly reason: StopReason }
  | {
      readonly fate: "branched";
      readonly bound: number;
      /** Together they hold every solution of the node that is better than the cutoff. A plunge takes the first. */
      readonly children: readonly Child<Node>[];
      /** The children stand for the whole problem, not only this node: every other open node is dropped. */
      readonly restart?: boolean;
      readonly fractionality?: number;
      readonly fractionalCount?: number;
    };

export type WaitingNode = OpenNode & { readonly parent: number };

/** Where several searches share one tree: a bound for all of it, and what the others have processed and hold. */
export interface WholeTree {
  readonly bound: number;
  readonly otherNodes: number;
  readonly otherOpen: number;
}

/** What the search lends a relaxation between nodes, so that it can share the tree with other searches. */
export interface Frontier<Node, Solution> extends NodeContext<Solution> {
  readonly incumbent: { readonly solution: Solution; readonly value: number; readonly source: string } | undefined;
  /** The least bound of this search's open nodes, and of all that it has left unresolved or discarded. */
  readonly ownBound: number;
  readonly nodeLimit: number;
  /** The reason that the search gives if it ends short of its gap, within its own limits. */
  unresolvedReason: StopReason | undefined;
  limitReached(): StopReason | undefined;
  waiting(): WaitingNode[];
  /** The `count` of them with the least bounds, in order, as far as those are below `limit`. */
  best(count: number, limit: number): WaitingNode[];
  /** Takes one of `waiting()` away. Its bound is from then on the concern of `setWhole`. */
  handOver(node: WaitingNode): Node;
  /** Queues another search's node. Events show it as a child of the root. */
  adopt(child: Child<Node>): void;
  /** From the first call on, the search's bound is the one that it is told. */
  setWhole(whole: WholeTree): void;
  /** Once the other searches have ended: drops the shared tree, and goes on alone from a node for the whole problem. */
  restartAlone(root: Node): void;
}

/** All that the search knows of a problem. */
export interface Relaxation<Node, Solution> {
  readonly root: Node;
  process(node: Node, context: NodeContext<Solution>): NodeOutcome<Node>;
  /** The branching that made this node, in words. Called only for events. */
  label(node: Node): string;
  /**
   * True if its reductions drop only solutions that are no better than the incumbent. Otherwise they are taken to
   * drop everything from the cutoff up, and the search's bound never exceeds the cutoff.
   */
  readonly keepsImprovingSolutions?: boolean;
  /** Told of each node that leaves the queue unprocessed: its bound reached the cutoff, or the search restarted. */
  discard?(node: Node): void;
  /** Called before each node is chosen, even if none waits. False ends the search. */
  exchange?(frontier: Frontier<Node, Solution>): boolean;
  /** An estimate of the bytes that the open nodes keep alive, for the memory limit. */
  bytesHeld?(): number;
}

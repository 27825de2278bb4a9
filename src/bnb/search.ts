import type { EventBody, NodeFate, SearchOptions, StopReason } from "./events.ts";
import { NodeQueue, type QueuedNode } from "./node-queue.ts";
import { type NodeSelection, type NodeSelector, nodeSelector } from "./node-selectors.ts";
import type { Child, Frontier, NodeOutcome, Relaxation, WaitingNode, WholeTree } from "./relaxation.ts";
import { StopClock } from "./stop-clock.ts";

export interface Incumbent<Solution> {
  readonly solution: Solution;
  readonly value: number;
  /** The technique that found it. */
  readonly source: string;
}

export interface SearchSettings<Solution> extends SearchOptions {
  /** Pure `best-first` if absent. */
  readonly nodeSelection?: NodeSelection | NodeSelector;
  /** A solution known beforehand, already checked. */
  readonly incumbent?: Incumbent<Solution>;
  /** The clock of the whole solve, if that began earlier. It then replaces `timeLimit` and `shouldStop`. */
  readonly clock?: StopClock;
  /** If given, `gap` is a share of the objective however small that is, and this difference is always enough. */
  readonly absoluteGap?: number;
  /** With `maximize`, the relaxation works on the negated objective and events are negated back. */
  readonly sense?: "minimize" | "maximize";
}

/** Values are in the minimising sense. */
export type SearchResult<Solution> = {
  /** No solution is below it. Infinity if there is no solution. */
  readonly bound: number;
  /** Infinity without an incumbent. */
  readonly gap: number;
  /** Nodes processed; those discarded from the queue do not count. */
  readonly nodes: number;
  readonly rootBound?: number;
} & (
  | { readonly status: "optimal"; readonly incumbent: Incumbent<Solution> }
  | { readonly status: "infeasible"; readonly incumbent?: undefined }
  | { readonly status: "stopped"; readonly reason: StopReason; readonly incumbent?: Incumbent<Solution> }
);

export const DEFAULT_MEMORY_LIMIT = 1024;
/** A queue entry with its boxed numbers and heap slots, and a share of the entries already taken. */
const BYTES_PER_OPEN_NODE = 200;

export function relativeGap(objective: number, bound: number): number {
  if (!Number.isFinite(objective)) return Infinity;
  return Math.abs(objective - bound) / Math.max(1, Math.abs(objective));
}

/** The lowest bound that is within `gap` of `value`, after rounding too. */
function cutoffBelow(value: number, gap: number): number {
  const cutoff = value - gap * Math.max(1, Math.abs(value));
  if (relativeGap(value, cutoff) <= gap) return cutoff;
  return Math.min(value, cutoff + 4 * Number.EPSILON * Math.max(Math.abs(value), Math.abs(cutoff)));
}

/** A claimed bound counts only where it is higher; NaN proves nothing. */
function raised(bound: number, claimed: number): number {
  return Number.isNaN(claimed) ? bound : Math.max(bound, claimed);
}

function negated(event: EventBody): EventBody {
  if (event.type === "branch") {
    return { ...event, children: event.children.map((child) => ({ ...child, bound: 0 - child.bound })) };
  }
  if ("bound" in event) return { ...event, bound: 0 - event.bound };
  return "objective" in event ? { ...event, objective: 0 - event.objective } : event;
}

/**
 * Branch-and-bound over any relaxation (Land and Doig 1960); the gap is 0 unless given.
 * Every solution is at all times in an open node, no better than the incumbent, or at or above `abandonedBound`.
 */
export function search<Node, Solution>(
  relaxation: Relaxation<Node, Solution>,
  settings: SearchSettings<Solution> = {},
): SearchResult<Solution> {
  return new Search(relaxation, settings).run();
}

class Search<Node, Solution> implements Frontier<Node, Solution> {
  node = 0;
  depth = 0;
  bound = -Infinity;
  incumbentValue = Infinity;
  cutoff = Infinity;
  nodes = 0;
  incumbent: Incumbent<Solution> | undefined;
  unresolvedReason: StopReason | undefined;
  readonly emit?: (event: EventBody) => void;

  private readonly clock: StopClock;
  private readonly selector: NodeSelector;
  private readonly queue: NodeQueue<Node>;
  /** Children and siblings met in this plunge, the most recent last. They are in the queue as well. */
  private readonly plungeStack: QueuedNode<Node>[] = [];
  private plungeLength = 0;
  private whole: WholeTree | undefined;
  private lastId = 1;
  private rootBound: number | undefined;
  private reportedBound = -Infinity;
  /** The least bound of all that was left unresolved or discarded within the gap. */
  private abandonedBound = Infinity;
  /** The cutoff at which the queue was last cleared of hopeless nodes. */
  private sweptCutoff = Infinity;

  constructor(
    private readonly relaxation: Relaxation<Node, Solution>,
    private readonly settings: SearchSettings<Solution>,
  ) {
    this.clock = settings.clock ?? new StopClock(settings);
    this.selector = nodeSelector(settings.nodeSelection ?? "best-first");
    this.queue = new NodeQueue(this.selector);
    const { onEvent, sense } = settings;
    if (onEvent) {
      this.emit = (event) =>
        onEvent({ ...(sense === "maximize" ? negated(event) : event), seconds: this.clock.seconds });
    }
  }

  get open(): number {
    return this.queue.size;
  }

  get globalBound(): number {
    return Math.min(this.whole?.bound ?? Math.min(this.bound, this.ownBound), this.incumbentValue);
  }

  get ownBound(): number {
    return Math.min(this.queue.leastBound, this.abandonedBound);
  }

  get nodeLimit(): number {
    return this.settings.nodeLimit ?? Infinity;
  }

  waiting(): WaitingNode[] {
    return this.queue.waiting();
  }

  best(count: number, limit: number): WaitingNode[] {
    return this.queue.best(count, limit);
  }

  handOver(node: WaitingNode): Node {
    return this.queue.take(node as QueuedNode<Node>);
  }

  adopt({ node, bound, estimate = bound }: Child<Node>, label = "from another thread"): void {
    const entry = { id: ++this.lastId, parent: 1, depth: 1, bound, estimate, node };
    this.emit?.({ type: "branch", node: 1, children: [{ node: entry.id, label, bound }] });
    this.queue.push(entry);
    if (bound >= this.cutoff) this.discard(entry);
  }

  setWhole(whole: WholeTree): void {
    this.whole = { ...whole, bound: Math.max(whole.bound, this.whole?.bound ?? -Infinity) };
    this.sweep();
    this.reportBound();
  }

  restartAlone(root: Node): void {
    const bound = this.globalBound;
    this.nodes += this.whole?.otherNodes ?? 0;
    this.whole = undefined;
    this.dropOpenNodes(this.node);
    this.adopt({ node: root, bound }, this.relaxation.label(root));
  }

  stopReason(): StopReason | undefined {
    return this.clock.stopReason();
  }

  raiseBound(bound: number): void {
    this.bound = raised(this.bound, Math.min(bound, this.cutoff));
    this.reportBound();
  }

  offer(solution: Solution, value: number, source: string): boolean {
    if (!(value < this.incumbentValue)) return false;
    this.incumbent = { solution, value, source };
    this.incumbentValue = value;
    const { gap = 0, absoluteGap } = this.settings;
    const share = absoluteGap === undefined ? gap : Math.max(gap * Math.min(1, Math.abs(value)), absoluteGap);
    this.cutoff = cutoffBelow(value, Math.min(gap, share));
    this.emit?.({ type: "incumbent", node: this.node, objective: value, source });
    return true;
  }

  run(): SearchResult<Solution> {
    const known = this.settings.incumbent;
    if (known) this.offer(known.solution, known.value, known.source);
    this.queue.push({ id: 1, parent: 0, depth: 0, bound: -Infinity, estimate: -Infinity, node: this.relaxation.root });
    let reason: StopReason | undefined;
    for (let entry = this.next(); entry !== undefined; entry = this.next()) {
      reason = this.limitReached();
      if (reason !== undefined) break;
      this.process(entry);
    }
    this.bound = Infinity;
    this.reportBound();
    return this.result(reason ?? this.unresolvedReason ?? "numerical");
  }

  limitReached(): StopReason | undefined {
    const { memoryLimit = DEFAULT_MEMORY_LIMIT } = this.settings;
    const bytes = this.queue.size * BYTES_PER_OPEN_NODE + (this.relaxation.bytesHeld?.() ?? 0);
    if (bytes > memoryLimit * 2 ** 20) return "memory";
    return this.stopReason() ?? (this.nodes >= this.nodeLimit ? "nodes" : undefined);
  }

  private sweep(): void {
    if (!(this.cutoff < this.sweptCutoff)) return;
    this.sweptCutoff = this.cutoff;
    for (const entry of this.queue.waiting()) if (entry.bound >= this.cutoff) this.discard(entry);
  }

  private next(): QueuedNode<Node> | undefined {
    this.sweep();
    if (this.relaxation.exchange?.(this) === false) return undefined;
    for (let entry = this.plungeStack.pop(); entry !== undefined; entry = this.plungeStack.pop()) {
      if (entry.node === undefined) continue;
      const state = { bound: this.queue.leastBound, cutoff: this.cutoff, length: this.plungeLength++ };
      if (this.selector.plunge?.(entry, state)) return entry;
    }
    this.plungeLength = 0;
    return this.queue.first();
  }

  private discard(entry: QueuedNode<Node>): void {
    const node = this.queue.take(entry);
    this.abandon(entry.bound);
    this.relaxation.discard?.(node);
    this.reportNode(entry, "pruned", entry.bound);
  }

  private abandon(bound: number): void {
    this.abandonedBound = Math.min(this.abandonedBound, bound);
  }

  private process(entry: QueuedNode<Node>): void {
    this.node = entry.id;
    this.depth = entry.depth;
    this.bound = entry.bound;
    this.nodes++;
    const outcome = this.relaxation.process(this.queue.take(entry), this);
    if (!this.relaxation.keepsImprovingSolutions) this.abandon(this.cutoff);
    const bound = outcome.fate === "infeasible" ? Infinity : raised(this.bound, outcome.bound);
    if (outcome.fate === "branched") this.branch(entry, outcome, bound);
    else {
      if (outcome.fate !== "solved") this.abandon(bound);
      if (outcome.fate === "unresolved" && bound < this.cutoff) this.unresolvedReason = outcome.reason;
      this.reportNode(entry, outcome.fate, bound);
    }
    this.bound = Infinity;
    if (entry.id === 1 && outcome.fate !== "unresolved" && bound < Infinity) {
      this.rootBound = Math.min(bound, this.incumbentValue);
    }
    this.reportBound();
  }

  private branch(entry: QueuedNode<Node>, outcome: NodeOutcome<Node> & { fate: "branched" }, bound: number): void {
    const { fractionality, fractionalCount, restart } = outcome;
    const floor = restart ? Math.min(bound, this.queue.leastBound, this.abandonedBound) : bound;
    const children = outcome.children.map((child): QueuedNode<Node> => {
      const childBound = raised(floor, child.bound);
      const estimate = Math.max(childBound, child.estimate ?? childBound);
      return {
        id: ++this.lastId,
        parent: entry.id,
        depth: entry.depth + 1,
        bound: childBound,
        estimate,
        node: child.node,
      };
    });
    if (this.emit) {
      const { id: node, parent, depth } = entry;
      this.emit({ type: "node", node, parent, depth, fate: "branched", bound, fractionality, fractionalCount });
      const labelled = children.map((child) => ({
        node: child.id,
        label: this.relaxation.label(child.node as Node),
        bound: child.bound,
      }));
      this.emit({ type: "branch", node, children: labelled });
    }
    if (restart) this.dropOpenNodes(entry.id);
    for (const child of children) {
      this.queue.push(child);
      if (child.bound >= this.cutoff) this.discard(child);
    }
    if (this.selector.plunge) this.plungeStack.push(...children.reverse());
  }

  private dropOpenNodes(restartingNode: number): void {
    for (const open of this.queue.waiting()) this.relaxation.discard?.(this.queue.take(open));
    this.emit?.({ type: "restart", node: restartingNode });
  }

  private reportNode(entry: QueuedNode<Node>, fate: NodeFate, bound: number): void {
    this.emit?.({ type: "node", node: entry.id, parent: entry.parent, depth: entry.depth, fate, bound });
  }

  private reportBound(): void {
    if (!this.emit) return;
    const bound = this.globalBound;
    if (bound <= this.reportedBound || bound === Infinity) return;
    this.reportedBound = bound;
    const { otherNodes = 0, otherOpen = 0 } = this.whole ?? {};
    this.emit({ type: "bound", bound, nodes: this.nodes + otherNodes, open: this.queue.size + otherOpen });
  }

  private result(reason: StopReason): SearchResult<Solution> {
    const { incumbent, rootBound, globalBound: bound } = this;
    const nodes = this.nodes + (this.whole?.otherNodes ?? 0);
    const figures = { bound, gap: relativeGap(this.incumbentValue, bound), nodes, rootBound };
    if (bound < this.cutoff) return { status: "stopped", reason, incumbent, ...figures };
    return incumbent ? { status: "optimal", incumbent, ...figures } : { status: "infeasible", ...figures };
  }
}

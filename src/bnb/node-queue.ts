import { byBound, type NodeSelector, type OpenNode } from "./node-selectors.ts";

export interface QueuedNode<Node> extends OpenNode {
  readonly parent: number;
  /** Undefined once taken. The heaps drop such entries lazily, and meanwhile they hold nothing alive. */
  node: Node | undefined;
}

/** A binary heap whose first entry is always one that still waits. */
class Heap<Node> {
  entries: QueuedNode<Node>[] = [];

  constructor(private readonly order: Pick<NodeSelector, "compare">) {}

  push(entry: QueuedNode<Node>): void {
    const entries = this.entries;
    let place = entries.length;
    while (place > 0) {
      const above = (place - 1) >> 1;
      if (!(this.order.compare(entry, entries[above]) < 0)) break;
      entries[place] = entries[above];
      place = above;
    }
    entries[place] = entry;
  }

  first(): QueuedNode<Node> | undefined {
    const entries = this.entries;
    while (entries.length > 0 && entries[0].node === undefined) {
      const last = entries.pop() as QueuedNode<Node>;
      if (entries.length > 0) this.sink(last, 0);
    }
    return entries[0];
  }

  dropTaken(): void {
    this.entries = this.entries.filter((entry) => entry.node !== undefined);
    for (let place = (this.entries.length >> 1) - 1; place >= 0; place--) this.sink(this.entries[place], place);
  }

  private sink(entry: QueuedNode<Node>, from: number): void {
    const { entries, order } = this;
    let place = from;
    for (let below = 2 * place + 1; below < entries.length; below = 2 * place + 1) {
      if (below + 1 < entries.length && order.compare(entries[below + 1], entries[below]) < 0) below++;
      if (!(order.compare(entries[below], entry) < 0)) break;
      entries[place] = entries[below];
      place = below;
    }
    entries[place] = entry;
  }
}

/** The open nodes, in the selector's order and by bound. */
export class NodeQueue<Node> {
  size = 0;
  private readonly bounds: Heap<Node> = new Heap({ compare: byBound });
  private readonly selected: Heap<Node>;
  private readonly heaps: Heap<Node>[];

  constructor(selector: NodeSelector) {
    this.selected = selector.compare === byBound ? this.bounds : new Heap(selector);
    this.heaps = [...new Set([this.bounds, this.selected])];
  }

  /** Infinity when empty. */
  get leastBound(): number {
    return this.bounds.first()?.bound ?? Infinity;
  }

  push(entry: QueuedNode<Node>): void {
    for (const heap of this.heaps) heap.push(entry);
    this.size++;
  }

  first(): QueuedNode<Node> | undefined {
    return this.selected.first();
  }

  /** Removes any waiting entry, first or not. */
  take(entry: QueuedNode<Node>): Node {
    const node = entry.node as Node;
    entry.node = undefined;
    this.size--;
    for (const heap of this.heaps) if (heap.entries.length > 1.5 * this.size + 64) heap.dropTaken();
    return node;
  }

  /** The `count` nodes of least bound, in order, as far as that is below `limit`. It visits only the top of the heap. */
  best(count: number, limit: number): QueuedNode<Node>[] {
    const { entries } = this.bounds;
    const best: QueuedNode<Node>[] = [];
    // The places whose parents have been visited, the least last.
    const places: number[] = [];
    const reach = (place: number): void => {
      if (!(entries[place]?.bound < limit)) return;
      let low = 0;
      for (let high = places.length; low < high; ) {
        const middle = (low + high) >> 1;
        if (byBound(entries[places[middle]], entries[place]) > 0) low = middle + 1;
        else high = middle;
      }
      places.splice(low, 0, place);
    };
    reach(0);
    for (let place = places.pop(); place !== undefined && best.length < count; place = places.pop()) {
      if (entries[place].node !== undefined) best.push(entries[place]);
      reach(2 * place + 1);
      reach(2 * place + 2);
    }
    return best;
  }

  waiting(): QueuedNode<Node>[] {
    return this.bounds.entries.filter((entry) => entry.node !== undefined);
  }
}

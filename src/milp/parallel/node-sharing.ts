import { byBound } from "../../bnb/node-selectors.ts";
import { LAG, type Link, type Parcel, type Report } from "./protocol.ts";
import { pack, type Seat } from "./transfer.ts";

/** A thread wants nodes that would be among its best few. */
const FEW = 6;
/** It is sent no more at once than it can process in this many ticks, within these limits. */
const TICKS_SUPPLIED = 8;
const PARCELS = { least: 10, most: 300 };

/** Takes each helper's share of the leader's open nodes out of its search. */
export function deal(seat: Seat, size: number): Parcel[] {
  const nodes = seat.frontier.waiting().sort(byBound);
  return nodes.flatMap((node, place) => (place % size > 0 ? pack(seat, node, place % size) : []));
}

/** Keeps every thread supplied with nodes of good bound. */
export class NodeSharing {
  /** The parcels of the last ticks, which are in no other thread's report yet. */
  private readonly travelling: (readonly Parcel[])[] = [];
  /** By rank: the tick from which it may be given more, since its reports then show the last gift. */
  private readonly mayGiveFrom: number[];

  constructor(
    private readonly link: Link,
    private readonly seat: Seat,
  ) {
    this.mayGiveFrom = new Array(link.size).fill(0);
  }

  get away(): Parcel[] {
    return this.travelling.flat();
  }

  get wantedBelow(): number {
    return this.seat.frontier.best(FEW, Infinity)[FEW - 1]?.bound ?? Infinity;
  }

  /** The parcels of one tick. `latest` holds the reports by rank of those that may be given any. */
  parcelsAt(tick: number, latest: readonly Report[]): Parcel[] {
    let parcels: Parcel[] = [];
    this.seat.workspace.settings.recorder.technique("node-sharing", () => {
      parcels = this.give(tick, latest);
      return parcels.length;
    });
    if (this.travelling.push(parcels) > LAG + 1) this.travelling.shift();
    return parcels;
  }

  /** Gives every second of its best nodes to the thread whose turn it is, if that one has worse or too few. */
  private give(tick: number, latest: readonly Report[]): Parcel[] {
    const { frontier } = this.seat;
    const { rank, size } = this.link;
    const to = (rank + 1 + (tick % (size - 1))) % size;
    const other = latest[to];
    if (other === undefined || tick < this.mayGiveFrom[to]) return [];
    const appetite = Math.floor(Math.min(PARCELS.most, PARCELS.least + (TICKS_SUPPLIED * other.nodes) / tick));
    // The children of the last node stay, so that its plunge goes on.
    const better = frontier
      .best(2 * appetite + FEW, other.wantedBelow)
      .filter(({ parent }) => parent !== frontier.node);
    const count = Math.min(appetite, Math.floor((better.length + 1 - Math.min(other.open, FEW)) / 2));
    const given = better.filter((_, place) => place % 2 === 0 && place < 2 * count);
    if (given.length > 0) this.mayGiveFrom[to] = tick + 2 * LAG + 2;
    return given.map((entry) => pack(this.seat, entry, to));
  }
}

import { objectList } from "../../sparse/empty-lists.ts";
import { type Domain, LEARNT, UPPER } from "../node/domain.ts";

/** Bounds that no wanted solution meets all together. */
export interface Nogood {
  readonly bounds: number[];
  readonly values: number[];
}

/** The first two bounds are watched. */
export interface Conflict extends Nogood {
  /** When it last implied something; -1 once it is forgotten. */
  lastUse: number;
}

const MOST_CONFLICTS = 3000;
/** A longer conflict seldom applies in another part of the tree. */
const LONGEST_SHARED = 12;

/** Keeps conflicts and propagates them with two watched bounds each (Moskewicz et al. 2001). */
export class ConflictPool {
  /** By place on the trail: the conflict behind each `LEARNT` change. */
  readonly causes: Conflict[] = objectList();
  /** Bounds implied and nodes ended, so far. */
  uses = 0;
  /** If present, it collects a copy of each short conflict that is learnt, for another search to `adopt`. */
  journal: Nogood[] | undefined = undefined;
  readonly conflicts: Conflict[] = objectList();
  private readonly watchers: (Conflict[] | undefined)[];
  private time = 0;

  constructor(
    private readonly domain: Domain,
    private readonly integer: Uint8Array,
  ) {
    this.watchers = new Array(2 * integer.length).fill(undefined);
  }

  /** The bounds come latest first, so that the watched ones are the first to be undone. */
  add(bounds: number[], values: number[]): void {
    if (bounds.length <= LONGEST_SHARED) this.journal?.push({ bounds: bounds.slice(), values: values.slice() });
    this.adopt({ bounds, values });
  }

  /** Takes over the lists. A watched bound that holds already costs at most a missed deduction. */
  adopt({ bounds, values }: Nogood): void {
    if (this.conflicts.length === MOST_CONFLICTS) {
      this.conflicts.sort((a, b) => b.lastUse - a.lastUse);
      for (const conflict of this.conflicts.splice(MOST_CONFLICTS / 2)) conflict.lastUse = -1;
      this.watchers.forEach((list, bound) => {
        if (list) this.watchers[bound] = list.filter(({ lastUse }) => lastUse >= 0);
      });
    }
    const conflict = { bounds, values, lastUse: ++this.time };
    this.conflicts.push(conflict);
    for (const bound of bounds.slice(0, 2)) this.watch(bound, conflict);
  }

  /** Looks at the conflicts that watch a bound which has just been tightened. */
  propagate(bound: number): void {
    const list = this.watchers[bound];
    if (list === undefined) return;
    for (let place = list.length - 1; place >= 0 && !this.domain.infeasible; place--) {
      if (!this.movesOn(list[place], bound)) continue;
      list[place] = list[list.length - 1];
      list.pop();
    }
  }

  private holds(bound: number, value: number): boolean {
    return (bound & 1) === UPPER ? this.domain.upper[bound >> 1] <= value : this.domain.lower[bound >> 1] >= value;
  }

  private watch(bound: number, conflict: Conflict): void {
    const list = this.watchers[bound];
    if (list === undefined) this.watchers[bound] = [conflict];
    else list.push(conflict);
  }

  /** True if the conflict has found another bound to watch. If it cannot, its other watched bound is denied. */
  private movesOn(conflict: Conflict, bound: number): boolean {
    const { bounds, values } = conflict;
    const own = bounds[0] === bound ? 0 : 1;
    if (!this.holds(bound, values[own])) return false;
    const other = bounds.length === 1 ? own : 1 - own;
    const side = bounds[other] & 1;
    const step = this.integer[bounds[other] >> 1] * (side === UPPER ? 1 : -1);
    if (this.holds(bounds[other] ^ 1, values[other] + step) && step !== 0) return false;
    for (let place = 2; place < bounds.length; place++) {
      const value = values[place];
      if (this.holds(bounds[place], value)) continue;
      bounds[own] = bounds[place];
      bounds[place] = bound;
      values[place] = values[own];
      values[own] = value;
      this.watch(bounds[own], conflict);
      return true;
    }
    const { domain } = this;
    conflict.lastUse = ++this.time;
    this.uses++;
    if (this.holds(bounds[other], values[other])) domain.infeasible = true;
    else {
      while (this.causes.length < domain.size) this.causes.push(conflict);
      this.causes[domain.size] = conflict;
      domain.tighten(bounds[other] >> 1, 1 - side, values[other] + step, LEARNT);
    }
    return false;
  }
}

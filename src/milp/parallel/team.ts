import type { StopReason, TechniqueStats } from "../../bnb/events.ts";
import { byBound } from "../../bnb/node-selectors.ts";
import type { Frontier, WaitingNode } from "../../bnb/relaxation.ts";
import { pathOf, type Tree, type TreeNode } from "../node/tree.ts";
import type { Workspace } from "../workspace.ts";
import type { Link, Parcel, Report } from "./protocol.ts";

/** A tick of the work clock is the work of this many simplex iterations, and at least this much. */
const TICK_ITERATIONS = 400;
const SHORTEST_TICK = 5e6;
/** A report is read this many ticks after it is sent, so that a thread seldom waits for another's long node. */
const LAG = 8;
/** A thread wants nodes that would be among its best few. */
const FEW = 6;
/** It is sent no more at once than it can process in this many ticks, within these limits. */
const TICKS_SUPPLIED = 4;
const PARCELS = { least: 10, most: 300 };

/** The `count` nodes of least bound, in order. */
function bestOf(nodes: readonly WaitingNode[], count: number): WaitingNode[] {
  const best: WaitingNode[] = [];
  for (const node of count > 0 ? nodes : []) {
    if (best.length === count && byBound(node, best[count - 1]) > 0) continue;
    best.splice(best.findLastIndex((other) => byBound(other, node) < 0) + 1, 0, node);
    if (best.length > count) best.pop();
  }
  return best;
}

/**
 * One thread's part in a parallel search. Every thread first runs the same search, and so holds the same stage, cuts and
 * tree without any being sent. Then they deal out the open nodes. From there each reports at every tick of its own work
 * clock, and reads the reports of `LAG` ticks before. What a thread learns, and when, thus depends on work and never
 * on time, so runs repeat. The reports of one tick together bound the whole tree, and all threads end on the same one.
 */
export class Team {
  private tick = 0;
  private readonly tickWork: number;
  /** The work clock's reading at which the next tick is due. */
  private nextTickAt: number;
  /** This thread's reports that the others are still to read, the oldest first. */
  private readonly unread: Report[] = [];
  /** The parcels of the last ticks, which are in no other thread's report yet. */
  private readonly travelling: (readonly Parcel[])[] = [];
  /** By rank: the reports read last, and the tick from which it may be given more nodes. */
  private latest: Report[] = [];
  private readonly mayGiveFrom: number[];
  private stopReason: StopReason | undefined;
  private sharedValue: number;
  private readonly origin: string;
  private readonly atDivision: { nodes: number; iterations: number; techniques: Record<string, TechniqueStats> };
  private readonly iterationLimit: number;
  private readonly lastNode: number;
  private hasEnded = false;

  /** Divides the search. `firstWork` is the work clock's reading. */
  constructor(
    private readonly link: Link,
    private readonly frontier: Frontier<TreeNode, Float64Array>,
    private readonly workspace: Workspace,
    private readonly tree: Tree,
    firstWork: number,
  ) {
    const { clock, recorder, random } = workspace.settings;
    const { rank, size } = link;
    const { nodes, open, globalBound, incumbentValue } = frontier;
    this.origin = [nodes, open, globalBound, incumbentValue, firstWork].join();
    this.atDivision = { nodes, iterations: clock.iterations, techniques: recorder.techniques };
    this.sharedValue = incumbentValue;
    this.tickWork = Math.max(SHORTEST_TICK, (TICK_ITERATIONS * firstWork) / (1 + clock.iterations));
    this.nextTickAt = firstWork + this.tickWork;
    this.mayGiveFrom = new Array(size).fill(0);
    const ownShare = (used: number, limit: number): number =>
      used + Math.floor((limit - used + size - 1 - rank) / size);
    this.iterationLimit = clock.iterationLimit;
    clock.iterationLimit = ownShare(clock.iterations, clock.iterationLimit);
    this.lastNode = ownShare(nodes, frontier.nodeLimit);
    frontier.setWhole({ bound: globalBound, otherNodes: 0, otherOpen: 0 });
    for (const [place, node] of frontier.waiting().sort(byBound).entries()) {
      if (place % size !== rank) tree.close(frontier.handOver(node), false);
    }
    workspace.pseudocosts.journal = [];
    workspace.conflictPool.journal = [];
    // From here on each thread makes its own random choices.
    for (let draw = 0; draw < rank; draw++) random();
  }

  /** Catches up with the work clock. Returns true once this thread has a node to process, or false if all have ended. */
  exchange(work: number): boolean {
    const { frontier } = this;
    while (!this.hasEnded) {
      if (frontier.open > 0)
        this.stopReason ??= frontier.limitReached() ?? (frontier.nodes >= this.lastNode ? "nodes" : undefined);
      const isBusy = frontier.open > 0 && this.stopReason === undefined;
      if (isBusy && work < this.nextTickAt) return true;
      // A thread with nothing to do puts its clock forward.
      this.nextTickAt = Math.min(work, this.nextTickAt) + this.tickWork;
      this.workspace.settings.recorder.phase("exchange", () => this.advance());
    }
    return false;
  }

  private advance(): void {
    const { link, unread } = this;
    const { clock } = this.workspace.settings;
    const poll = (): void => {
      const reason = clock.stopReason();
      if (reason === "time" || reason === "interrupted") link.stop();
    };
    poll();
    const report = this.report();
    link.broadcast(report);
    unread.push(report);
    if (this.tick++ < LAG) return;
    const reports: Report[] = [];
    for (let rank = 0; rank < link.size; rank++) {
      const next = rank === link.rank ? unread.shift() : link.receive(rank, poll);
      if (next === undefined) {
        this.end(clock.stopReason() ?? "memory");
        return;
      }
      if (next.origin !== this.origin) throw new Error("the threads' searches differed before they were divided");
      reports.push(next);
    }
    this.read(reports);
  }

  private report(): Report {
    const { frontier, travelling, atDivision, stopReason } = this;
    const { pseudocosts, conflictPool, settings } = this.workspace;
    const waiting = frontier.waiting();
    let parcels: Parcel[] = [];
    settings.recorder.technique("node-sharing", () => {
      parcels = this.give(waiting);
      return parcels.length;
    });
    if (travelling.push(parcels) > LAG + 1) travelling.shift();
    const away = travelling.flat();
    const open = frontier.open + away.length;
    const incumbent = frontier.incumbentValue < this.sharedValue ? frontier.incumbent : undefined;
    this.sharedValue = frontier.incumbentValue;
    return {
      origin: this.origin,
      bound: Math.min(frontier.ownBound, ...away.map(({ bound }) => bound)),
      open,
      wantedBelow: bestOf(waiting, FEW)[FEW - 1]?.bound ?? Infinity,
      stopReason,
      unresolvedReason: frontier.unresolvedReason,
      incumbent,
      observations: pseudocosts.journal?.splice(0) ?? [],
      conflicts: conflictPool.journal?.splice(0) ?? [],
      parcels,
      nodes: frontier.nodes - atDivision.nodes,
      iterations: settings.clock.iterations - atDivision.iterations,
      techniques: open === 0 || stopReason ? settings.recorder.techniques : undefined,
    };
  }

  /** Gives every second of its best nodes to the thread whose turn it is, if that one has worse or too few. */
  private give(waiting: readonly WaitingNode[]): Parcel[] {
    const { frontier, tick } = this;
    const { rank, size } = this.link;
    const to = (rank + 1 + (tick % (size - 1))) % size;
    const other = this.latest[to];
    if (other === undefined || this.stopReason || tick < this.mayGiveFrom[to]) return [];
    // The children of the last node stay, so that its plunge goes on.
    const better = waiting.filter(({ bound, parent }) => bound < other.wantedBelow && parent !== frontier.node);
    const appetite = Math.min(PARCELS.most, PARCELS.least + (TICKS_SUPPLIED * other.nodes) / tick);
    const count = Math.max(0, Math.min(appetite, (better.length + 1 - Math.min(other.open, FEW)) / 2));
    const given = bestOf(better, 2 * Math.floor(count)).filter((_, place) => place % 2 === 0);
    if (given.length > 0) this.mayGiveFrom[to] = tick + 2 * LAG + 2;
    return given.map((entry) => {
      const node = frontier.handOver(entry);
      const path = pathOf(node);
      this.tree.close(node, false);
      return { to, path, bound: entry.bound, estimate: entry.estimate };
    });
  }

  private read(reports: Report[]): void {
    const { frontier, link } = this;
    const { incumbent, pseudocosts, conflictPool } = this.workspace;
    const others = reports.filter((_, rank) => rank !== link.rank);
    this.latest = reports;
    for (const report of others) {
      if (report.incumbent && report.incumbent.value < frontier.incumbentValue) {
        incumbent.submitOriginal(report.incumbent.solution, report.incumbent.source);
        this.sharedValue = frontier.incumbentValue;
      }
      pseudocosts.replay(report.observations);
      // They rest on the sender's incumbent, which has come by now.
      for (const conflict of report.conflicts) conflictPool.adopt(conflict);
      for (const { to, path, bound, estimate } of report.parcels) {
        if (to === link.rank) frontier.adopt({ node: this.tree.graft(path), bound, estimate });
      }
      this.stopReason ??= report.stopReason;
    }
    frontier.setWhole({
      bound: Math.min(...reports.map(({ bound }) => bound)),
      otherNodes: others.reduce((sum, { nodes }) => sum + nodes, 0),
      otherOpen: others.reduce((sum, { open }) => sum + open, 0),
    });
    if (reports.every(({ open, stopReason }) => open === 0 || stopReason)) {
      const reasons = [
        ...reports.map(({ stopReason }) => stopReason),
        ...reports.map(({ unresolvedReason }) => unresolvedReason),
      ];
      const reason = reasons.find(Boolean);
      // The others know of the time limit only as an interruption.
      this.end(reason === "interrupted" ? (this.workspace.settings.clock.stopReason() ?? reason) : reason);
    }
  }

  /** Adds the others' work to this thread's statistics. */
  private end(reason: StopReason | undefined): void {
    const { clock, recorder } = this.workspace.settings;
    this.hasEnded = true;
    this.frontier.unresolvedReason = reason;
    clock.iterationLimit = this.iterationLimit;
    for (const { iterations, techniques = {} } of this.latest.filter((_, rank) => rank !== this.link.rank)) {
      clock.iterations += iterations;
      for (const [name, total] of Object.entries(techniques)) {
        const counter = recorder.counter(name);
        for (const field of ["calls", "count", "seconds"] as const) {
          counter[field] += Math.max(0, total[field] - (this.atDivision.techniques[name]?.[field] ?? 0));
        }
      }
    }
  }
}

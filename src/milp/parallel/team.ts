import type { StopReason, TechniqueStats } from "../../bnb/events.ts";
import { NodeSharing } from "./node-sharing.ts";
import { Pace } from "./pace.ts";
import { type Briefing, LAG, type Link, type Parcel, type Report } from "./protocol.ts";
import { type Seat, unpack } from "./transfer.ts";

/**
 * One thread's part in the search of a divided tree. Each thread reports at every tick of its own work clock, and fetches
 * the reports of `LAG` ticks before. What a thread learns, and when, thus depends on work and never on time, so runs
 * repeat. The reports of one tick together bound the whole tree, and all threads end on the same one.
 */
export class Team {
  /** True if the leader has called the helpers back, after which it may brief them again. */
  wasRecalled = false;
  private hasEnded = false;
  private isRecalling = false;
  /** True while this class runs. It polls the clock too, and must not tick from there. */
  private isTicking = false;
  private readonly pace: Pace;
  /** This thread's reports that the others are still to fetch, the oldest first. */
  private readonly unfetched: Report[] = [];
  /** The ticks whose reports were fetched in the middle of a node, where they cannot be used. Each is by rank. */
  private readonly unread: Report[][] = [];
  /** By rank: the reports fetched last, and the last techniques in any. */
  private latest: Report[] = [];
  private readonly techniques: Record<string, TechniqueStats>[];
  private readonly sharing: NodeSharing;
  private stopReason: StopReason | undefined;
  private sharedValue: number;
  private readonly atBriefing: { nodes: number; iterations: number };
  private readonly iterationLimit: number;
  private readonly lastNode: number;

  constructor(
    private readonly link: Link,
    private readonly seat: Seat,
    briefing: Briefing,
  ) {
    const { frontier, workspace } = seat;
    const { clock } = workspace.settings;
    const { rank, size } = link;
    this.atBriefing = { nodes: frontier.nodes, iterations: clock.iterations };
    this.sharedValue = frontier.incumbentValue;
    this.pace = new Pace(seat, briefing, rank === 0);
    this.techniques = new Array(size).fill({});
    const ownShare = (left: number): number => Math.floor((left + size - 1 - rank) / size);
    this.iterationLimit = clock.iterationLimit;
    clock.iterationLimit = clock.iterations + ownShare(briefing.iterationsLeft);
    this.lastNode = frontier.nodes + ownShare(briefing.nodesLeft);
    workspace.pseudocosts.journal = [];
    workspace.conflictPool.journal = [];
    this.sharing = new NodeSharing(link, seat);
    frontier.setWhole({ bound: briefing.bound, otherNodes: 0, otherOpen: 0 });
    this.unpackOwn(briefing.parcels);
  }

  /** Between nodes. Returns true once this thread has a node to process, or false if all have ended. */
  exchange(): boolean {
    const { frontier } = this.seat;
    this.ticking(() => {
      for (this.read(); !this.hasEnded; this.read()) {
        if (frontier.open > 0)
          this.stopReason ??= frontier.limitReached() ?? (frontier.nodes >= this.lastNode ? "nodes" : undefined);
        const isBusy = frontier.open > 0 && this.stopReason === undefined && !this.isRecalling;
        if (isBusy && !this.pace.isDue) return;
        this.advance(false);
      }
    });
    return !this.hasEnded;
  }

  /** In the middle of a node. Without these ticks, the others would have to wait for the end of a long one. */
  keepPace(): void {
    if (this.isTicking || this.hasEnded || !this.pace.isDue) return;
    this.ticking(() => {
      while (!this.hasEnded && this.pace.isDue) this.advance(true);
    });
  }

  /** The leader's next `exchange` ends the search of this tree in all threads. */
  recall(): void {
    this.isRecalling = true;
  }

  private ticking(run: () => void): void {
    this.isTicking = true;
    this.seat.workspace.settings.recorder.phase("exchange", run);
    this.isTicking = false;
  }

  private readonly poll = (): void => {
    const reason = this.seat.workspace.settings.clock.stopReason();
    if (reason === "time" || reason === "interrupted") this.link.stop();
  };

  private advance(isInNode: boolean): void {
    this.poll();
    const report = this.report(isInNode);
    this.link.broadcast(report);
    this.unfetched.push(report);
    this.pace.tick();
    if (this.unfetched.length <= LAG || !this.fetch()) return;
    const reports = this.latest;
    if (reports[0].isRecall) {
      // The next briefing is to find none of these reports on the lines.
      while (this.unfetched.length > 0) if (!this.fetch()) return;
      this.wasRecalled = true;
      this.end(undefined);
    } else if (reports.every(({ open, stopReason }) => open === 0 || stopReason)) {
      const reasons = [
        ...reports.map(({ stopReason }) => stopReason),
        ...reports.map(({ unresolvedReason }) => unresolvedReason),
      ];
      const reason = reasons.find(Boolean);
      // The others know of the time limit only as an interruption.
      this.end(reason === "interrupted" ? (this.seat.workspace.settings.clock.stopReason() ?? reason) : reason);
    }
  }

  private report(isInNode: boolean): Report {
    const { link, pace, sharing, atBriefing, stopReason } = this;
    const { frontier, workspace } = this.seat;
    const { pseudocosts, conflictPool, settings } = workspace;
    const parcels = sharing.parcelsAt(pace.ticks, stopReason || this.isRecalling ? [] : this.latest);
    const arrived = this.unread.flat().flatMap(({ parcels }) => parcels.filter(({ to }) => to === link.rank));
    const outsideQueue = [...sharing.away, ...arrived, ...(isInNode ? [frontier] : [])];
    const open = frontier.open + outsideQueue.length;
    const incumbent = frontier.incumbentValue < this.sharedValue ? frontier.incumbent : undefined;
    this.sharedValue = frontier.incumbentValue;
    const hasTechniques = link.rank > 0 && (open === 0 || stopReason || pace.ticks % LAG === 0);
    return {
      bound: outsideQueue.reduce((least, { bound }) => Math.min(least, bound), frontier.ownBound),
      open,
      wantedBelow: sharing.wantedBelow,
      stopReason,
      unresolvedReason: frontier.unresolvedReason,
      isRecall: this.isRecalling && !isInNode,
      incumbent,
      observations: pseudocosts.journal?.splice(0) ?? [],
      conflicts: conflictPool.journal?.splice(0) ?? [],
      parcels,
      nodes: frontier.nodes - atBriefing.nodes,
      iterations: settings.clock.iterations - atBriefing.iterations,
      techniques: hasTechniques ? settings.recorder.techniques : undefined,
    };
  }

  /** Waits for every thread's report of the oldest unfetched tick. False if a thread has ended, and so this one has too. */
  private fetch(): boolean {
    const { link } = this;
    const reports: Report[] = [];
    for (let rank = 0; rank < link.size; rank++) {
      const next = rank === link.rank ? this.unfetched.shift() : (link.receive(rank, this.poll) as Report | undefined);
      if (next === undefined) {
        this.end(this.seat.workspace.settings.clock.stopReason() ?? "memory");
        return false;
      }
      reports.push(next);
      this.techniques[rank] = next.techniques ?? this.techniques[rank];
    }
    this.latest = reports;
    this.unread.push(reports);
    return true;
  }

  private read(): void {
    for (const reports of this.unread.splice(0)) {
      const others = reports.filter((_, rank) => rank !== this.link.rank);
      for (const report of others) this.learnFrom(report);
      this.seat.frontier.setWhole({
        bound: Math.min(...reports.map(({ bound }) => bound)),
        otherNodes: others.reduce((sum, { nodes }) => sum + nodes, 0),
        otherOpen: others.reduce((sum, { open }) => sum + open, 0),
      });
    }
  }

  private learnFrom(report: Report): void {
    const { frontier, workspace } = this.seat;
    if (report.incumbent && report.incumbent.value < frontier.incumbentValue) {
      workspace.incumbent.submitOriginal(report.incumbent.solution, report.incumbent.source);
      this.sharedValue = frontier.incumbentValue;
    }
    workspace.pseudocosts.replay(report.observations);
    // They rest on the sender's incumbent, which has come by now.
    for (const conflict of report.conflicts) workspace.conflictPool.adopt(conflict);
    this.unpackOwn(report.parcels);
    this.stopReason ??= report.stopReason;
  }

  private unpackOwn(parcels: readonly Parcel[]): void {
    for (const parcel of parcels) if (parcel.to === this.link.rank) this.seat.frontier.adopt(unpack(this.seat, parcel));
  }

  /** A helper drops the node that it may be in. The leader adds the helpers' work to its statistics. */
  private end(reason: StopReason | undefined): void {
    const { frontier, workspace } = this.seat;
    const { clock, recorder } = workspace.settings;
    this.hasEnded = true;
    clock.iterationLimit = this.link.rank > 0 ? 0 : this.iterationLimit;
    if (this.link.rank > 0) return;
    frontier.unresolvedReason = reason ?? frontier.unresolvedReason;
    for (const { iterations } of this.latest.slice(1)) clock.iterations += iterations;
    for (const techniques of this.techniques) recorder.include(techniques);
  }
}

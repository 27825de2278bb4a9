import { ROOT } from "../node/tree.ts";
import type { IterationClock } from "../settings.ts";
import { deal } from "./node-sharing.ts";
import { tickWorkFor, workOf } from "./pace.ts";
import type { Briefing, Link } from "./protocol.ts";
import { Team } from "./team.ts";
import { knowledgeOf, type Seat } from "./transfer.ts";

/** A tree is divided after this much work in it, or at once if the solve has taken this much already. */
const WORK_BEFORE_DIVISION = { inTree: 3e7, inAll: 5e8 };

/**
 * The part of the thread that called `solve`. It alone presolves, cuts a root and restarts. Node.js compiles the code
 * anew for each thread, so helpers that did the same would only take the cores from the leader's compiler.
 */
export class Leader {
  private team: Team | undefined;
  /** The work clock's reading at which the current stage's root was finished. */
  private rootWork: number | undefined;
  private hasDivided = false;

  constructor(
    private readonly link: Link,
    private readonly clock: IterationClock,
  ) {
    clock.onPoll = () => {
      link.answer();
      this.team?.keepPace();
    };
  }

  /** False if the tree is the leader's alone, and may restart at once. Otherwise the next `exchange` restarts it. */
  deferRestart(): boolean {
    this.rootWork = undefined;
    this.team?.recall();
    return this.team !== undefined;
  }

  /** Between nodes. False ends the search. */
  exchange(seat: Seat): boolean {
    const { frontier } = seat;
    if (this.team === undefined && frontier.open > 1) {
      this.rootWork ??= workOf(seat);
      const isDue = workOf(seat) > Math.min(this.rootWork + WORK_BEFORE_DIVISION.inTree, WORK_BEFORE_DIVISION.inAll);
      if (isDue && frontier.limitReached() === undefined) this.team = this.divide(seat);
    }
    if (this.team === undefined || this.team.exchange()) return true;
    if (!this.team.wasRecalled) return false;
    this.team = undefined;
    frontier.restartAlone(ROOT);
    return true;
  }

  private divide(seat: Seat): Team {
    const { link, clock } = this;
    const { frontier, workspace, heuristics } = seat;
    heuristics.threads = link.size;
    const briefing: Briefing = {
      knowledge: knowledgeOf(seat),
      incumbent: frontier.incumbent,
      bound: frontier.globalBound,
      parcels: deal(seat, link.size),
      tickWork: tickWorkFor(seat),
      isFirst: !this.hasDivided,
      nodesLeft: frontier.nodeLimit - frontier.nodes,
      iterationsLeft: clock.iterationLimit - clock.iterations,
    };
    this.hasDivided = true;
    link.answerer = workspace.stage.toOriginal;
    link.broadcast(briefing);
    return new Team(link, seat, briefing);
  }
}

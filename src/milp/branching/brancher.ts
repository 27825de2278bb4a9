import { ModelError } from "../../lp/check-model.ts";
import { REAL_ZERO } from "../../sparse/real-zero.ts";
import { DEDUCED, LOWER, UPPER } from "../node/domain.ts";
import type { BranchingRule } from "../plugins.ts";
import { distanceToWhole, ZERO_TOLERANCE } from "../tolerances.ts";
import type { Workspace } from "../workspace.ts";
import { tryBranch } from "./strong.ts";

/** The column to branch on, with what is known and what is guessed of its children. */
export interface Choice {
  readonly column: number;
  readonly value: number;
  downGain: number;
  upGain: number;
  downBound: number;
  upBound: number;
  score: number;
}

/** Observations on each side after which a pseudocost is trusted (Achterberg, Koch and Martin 2005). */
const RELIABLE = 3;
/** Trials end after this many in a row that do not beat the best. */
const LOOKAHEAD = 8;
/** Trials may take this share of the nodes' own effort, beyond an allowance at the start. */
const TRIAL_SHARE = 0.5;
const TRIAL_ALLOWANCE = 6000;
const FULL_TRIAL_ITERATIONS = 500;

/** Picks the branching column by the chosen rule. */
export class Brancher {
  /** LP effort spent on trials. */
  effort: number = REAL_ZERO;

  constructor(private readonly workspace: Workspace) {}

  /** The candidates with their pseudocost gains. It must be called while the LP holds the node's point. */
  candidates(fractional: readonly number[]): Choice[] {
    const { lp, pseudocosts } = this.workspace;
    const { values } = lp;
    return fractional.map((column) => {
      const value = values[column];
      const downGain = pseudocosts.downGain(column, value);
      const upGain = pseudocosts.upGain(column, value);
      const score = pseudocosts.score(column, downGain, upGain);
      return { column, value, downGain, upGain, downBound: -Infinity, upBound: -Infinity, score };
    });
  }

  /**
   * Undefined if a trial has ruled a child out: the domain is then tighter, and the node is to be solved again.
   * `nodeEffort` is what the nodes' own LPs have taken; without it there are no trials.
   */
  choose(candidates: Choice[], nodeEffort: number | undefined): Choice | undefined {
    const { branching, plugins } = this.workspace.settings;
    if (plugins.branching) return askBranchingRule(this.workspace, plugins.branching, candidates);
    if (branching === "most-fractional") return best(candidates, ({ value }) => distanceToWhole(value));
    if (branching === "pseudocost" || nodeEffort === undefined) return best(candidates, ({ score }) => score);
    if (branching === "strong") return this.byTrials(candidates, candidates, Infinity, FULL_TRIAL_ITERATIONS);
    return this.byReliability(candidates, nodeEffort);
  }

  private byReliability(candidates: Choice[], nodeEffort: number): Choice | undefined {
    const { pseudocosts, context, settings } = this.workspace;
    const allowed = TRIAL_SHARE * nodeEffort + (settings.isNested ? 0.02 : 1) * TRIAL_ALLOWANCE;
    const reliable = this.effort > allowed ? 0 : this.effort > 0.5 * allowed || settings.isNested ? 1 : RELIABLE;
    const doubtful = candidates.filter(({ column }) => pseudocosts.reliability(column) < reliable);
    if (doubtful.length === 0 || candidates.length === 1) return best(candidates, ({ score }) => score);
    const iterationLimit = Math.min(100, Math.max(15, Math.round((2 * nodeEffort) / context.nodes)));
    doubtful.sort((a, b) => b.score - a.score);
    return this.byTrials(candidates, doubtful, LOOKAHEAD, iterationLimit);
  }

  private byTrials(all: Choice[], doubtful: Choice[], lookahead: number, iterationLimit: number): Choice | undefined {
    const { lp, domain, pseudocosts, settings } = this.workspace;
    const { objective, effort } = lp;
    const trailSize = domain.size;
    const untried = new Set(doubtful);
    let leader = best(all, (choice) => (untried.has(choice) ? -1 : choice.score));
    let leadingScore = untried.has(leader) ? -1 : leader.score;
    settings.recorder.technique("strong-branching", () => {
      lp.mark();
      let [trials, failures] = [0, 0];
      for (const choice of doubtful) {
        if (failures++ >= lookahead || settings.clock.hasStopped()) break;
        trials++;
        const { column, value } = choice;
        const up = tryBranch(this.workspace, { column, value, objective }, LOWER, iterationLimit);
        const down =
          up.gain < Infinity ? tryBranch(this.workspace, { column, value, objective }, UPPER, iterationLimit) : up;
        if (up.gain === Infinity) domain.tighten(column, UPPER, Math.floor(value), DEDUCED);
        else if (down.gain === Infinity) domain.tighten(column, LOWER, Math.ceil(value), DEDUCED);
        if (domain.size > trailSize) break;
        [choice.downGain, choice.upGain, choice.downBound, choice.upBound] = [down.gain, up.gain, down.bound, up.bound];
        choice.score = pseudocosts.score(column, down.gain, up.gain);
        if (choice.score > leadingScore) [leader, leadingScore, failures] = [choice, choice.score, 0];
        // Where the LP is so degenerate that neither child moves, further trials are unlikely to tell more.
        if (Math.max(down.gain, up.gain) < ZERO_TOLERANCE * (1 + Math.abs(objective))) failures += LOOKAHEAD / 2;
      }
      return trials;
    });
    this.effort += lp.effort - effort;
    return domain.size > trailSize ? undefined : leader;
  }
}

/** Hands the choices to a user's rule, in the model's own columns. */
export function askBranchingRule<Offer extends Pick<Choice, "column" | "value" | "downGain" | "upGain">>(
  workspace: Workspace,
  rule: BranchingRule,
  choices: readonly Offer[],
): Offer {
  const { domain, stage, settings, nodeInfo } = workspace;
  const candidates = choices.map(({ column, value, downGain, upGain }) => ({
    column: stage.originalColumns[column],
    value,
    lower: domain.lower[column],
    upper: domain.upper[column],
    downGain,
    upGain,
  }));
  let place = -1;
  settings.recorder.technique(rule.name, () => {
    place = candidates.indexOf(rule.pick([...candidates], nodeInfo));
    return 1;
  });
  if (place < 0) throw new ModelError(`branching rule "${rule.name}" must return one of the candidates it is given`);
  return choices[place];
}

/** Ties go to the first. */
function best(choices: readonly Choice[], score: (choice: Choice) => number): Choice {
  let leader = choices[0];
  for (const choice of choices) if (score(choice) > score(leader)) leader = choice;
  return leader;
}

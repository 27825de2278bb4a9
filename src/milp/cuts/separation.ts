import { ModelError } from "../../lp/check-model.ts";
import type { LpRow } from "../node/lp-row.ts";
import type { Technique } from "../options.ts";
import type { Separator } from "../plugins.ts";
import { iterationSize } from "../problem.ts";
import { apply } from "../settings.ts";
import type { Workspace } from "../workspace.ts";
import { Aggregator } from "./aggregation.ts";
import { CliqueSeparator } from "./clique.ts";
import { ClosestBounds } from "./closest-bounds.ts";
import { CutSetSeparator } from "./flows/cut-set.ts";
import { proposeFlowCover } from "./flows/flow-cover.ts";
import { FlowPathSeparator } from "./flows/flow-path.ts";
import { GomorySeparator } from "./gomory.ts";
import { separateImpliedBounds } from "./implied-bound.ts";
import { proposeKnapsackCover } from "./knapsack-cover.ts";
import { MixedKnapsack } from "./mixed-knapsack.ts";
import { proposeRounding } from "./rounding-function.ts";
import { ZeroHalfSeparator } from "./zero-half.ts";

/** How much one round may do. */
interface RoundSize {
  readonly tableauRows: number;
  readonly cuts: number;
  /** A separator then rests only for finding nothing, and not because the LP had no use for what it found. */
  readonly isPatient?: boolean;
}

/** What each entry that a separator visits adds to the clock's `work`. */
const WORK_PER_CUT_ENTRY = 20;
const MOST_AGGREGATED_ROWS = 10;
/** A separator none of whose cuts binds sits out a round for each failure in a row beyond the first, up to this many. */
const LONGEST_REST = 8;

/** One round of cutting: every separator fills the pool, and the pool's choice enters the LP. */
export class Separation {
  private readonly bounds: ClosestBounds;
  private readonly knapsack: MixedKnapsack;
  private readonly flowPath: FlowPathSeparator;
  private readonly records: Partial<Record<Technique, { failures: number; rest: number }>> = {};
  /** The cuts that the last round added. */
  private latest: LpRow[] = [];
  private readonly separators: [Technique, (size: RoundSize) => number][];

  constructor(private readonly workspace: Workspace) {
    const { problem, domain, lp, pool, cliques, variableBounds, settings } = workspace;
    this.bounds = new ClosestBounds(problem, domain, variableBounds);
    this.knapsack = new MixedKnapsack(problem, domain, this.bounds, lp);
    const aggregator = new Aggregator(problem, lp, this.bounds, this.knapsack, pool, settings.random);
    const gomory = new GomorySeparator(problem, lp, this.knapsack, pool, settings.random);
    const clique = new CliqueSeparator(cliques, domain);
    const zeroHalf = new ZeroHalfSeparator(problem, domain, lp, this.knapsack);
    this.flowPath = new FlowPathSeparator(problem, domain, lp, variableBounds, settings.random);
    let cutSet: CutSetSeparator | undefined;
    const separateCutSets = (): number => {
      cutSet ??= new CutSetSeparator(problem, lp, this.knapsack, settings.random);
      return cutSet.separate(pool);
    };
    const isMixed = problem.integerColumns.length < problem.columnCount;
    this.separators = [
      ["implied-bound", () => separateImpliedBounds(variableBounds, lp.values, pool)],
      ["clique", () => clique.separate(lp.values, lp.proof.coefficients, pool)],
      ["knapsack-cover", () => aggregator.separate(1, proposeKnapsackCover)],
      ["flow-cover", () => (isMixed ? aggregator.separate(2, proposeFlowCover) : 0)],
      ["mir", () => aggregator.separate(MOST_AGGREGATED_ROWS, proposeRounding)],
      ["flow-path", () => this.flowPath.separate(pool)],
      ["cut-set", () => (isMixed ? separateCutSets() : 0)],
      ["zero-half", () => zeroHalf.separate(pool)],
      ["gomory", (size) => gomory.separate(size.tableauRows)],
    ];
  }

  /** Work so far, in the LP's unit of effort. */
  get effort(): number {
    const { problem, pool, cliques } = this.workspace;
    return (this.knapsack.work + this.flowPath.work + pool.work + 0.2 * cliques.work) / iterationSize(problem);
  }

  /** Cuts off the LP's optimum. Returns the number of cuts added to the LP. */
  round(size: RoundSize): number {
    const { lp, pool, settings } = this.workspace;
    return settings.recorder.phase("cuts", () => {
      const { effort } = this;
      this.bounds.measure(lp.values);
      const binding = new Set(
        this.latest
          .filter(({ position, upper }) => position >= 0 && upper - lp.activities[position] < 1e-6)
          .map(({ source }) => source),
      );
      for (const [technique, separate] of this.separators) {
        if (settings.clock.hasStopped()) return 0;
        const record = this.records[technique] ?? { failures: 0, rest: 0 };
        this.records[technique] = record;
        if (binding.has(technique)) record.failures = record.rest = 0;
        if (record.rest-- > 0) continue;
        pool.source = technique;
        const found = apply(settings, technique, () => separate(size));
        this.report(technique, found);
        if (found > 0 && size.isPatient) record.failures = 0;
        record.rest = Math.min(record.failures++, LONGEST_REST);
      }
      pool.source = "";
      const added = this.pluginRound(size.cuts);
      settings.clock.work += WORK_PER_CUT_ENTRY * (this.effort - effort) * iterationSize(this.workspace.problem);
      return added;
    });
  }

  /** A round of the user's separators alone. They read no row of the LP, so it may hold rows that are local. */
  pluginRound(mostCuts: number): number {
    const { plugins, recorder } = this.workspace.settings;
    for (const separator of plugins.separators ?? []) {
      this.report(
        separator.name,
        recorder.technique(separator.name, () => this.askPlugin(separator)),
      );
    }
    return this.addFromPool(mostCuts);
  }

  private addFromPool(mostCuts: number): number {
    const { lp, pool } = this.workspace;
    this.latest = pool.select(lp.values, mostCuts);
    lp.addCuts(this.latest);
    return this.latest.length;
  }

  private report(technique: string, count: number): void {
    const { context } = this.workspace;
    if (count > 0) context.emit?.({ type: "cut", node: context.node, technique, count });
  }

  private askPlugin(separator: Separator): number {
    const { lp, pool, nodeInfo, settings } = this.workspace;
    const values = lp.values.slice(0, settings.columnNames.length);
    let found = 0;
    for (const { columns, coefficients, upper } of separator.separate(values, nodeInfo)) {
      for (let entry = 0; entry < Math.max(columns.length, coefficients.length); entry++) {
        if (values[columns[entry]] === undefined || !Number.isFinite(coefficients[entry])) {
          throw new ModelError(
            `separator "${separator.name}" gave column ${columns[entry]} the coefficient ${coefficients[entry]}`,
          );
        }
        pool.draft.add(columns[entry], coefficients[entry]);
      }
      if (pool.addIfViolated(upper, lp.values)) found++;
    }
    return found;
  }
}

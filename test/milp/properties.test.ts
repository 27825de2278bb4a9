import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { NODE_SELECTIONS } from "../../src/bnb/node-selectors.ts";
import { search } from "../../src/bnb/search.ts";
import { Separation } from "../../src/milp/cuts/separation.ts";
import { HeuristicSchedule } from "../../src/milp/heuristics/schedule.ts";
import { Incumbent } from "../../src/milp/incumbent.ts";
import { BRANCHING_RULES, LINEAR_TECHNIQUES, TECHNIQUE_GROUPS } from "../../src/milp/options.ts";
import { toProblem } from "../../src/milp/problem.ts";
import { Prober } from "../../src/milp/reduce/probing.ts";
import { Root } from "../../src/milp/root.ts";
import { toSettings } from "../../src/milp/settings.ts";
import { firstStage } from "../../src/milp/stage.ts";
import { Workspace } from "../../src/milp/workspace.ts";
import { shuffleModel } from "../../src/solve/shuffle.ts";
import { solve } from "../../src/solve/solve.ts";
import { audit } from "./audit.ts";
import { enumerate, fixedChargeNetwork, knapsacks, randomMilp, sharedRing } from "./random-milp.ts";

const seeds = fc.noBias(fc.nat());
const switches = [...LINEAR_TECHNIQUES, ...Object.keys(TECHNIQUE_GROUPS)].map((name) => [name, fc.boolean()]);
const settings = fc.record({
  presolve: fc.boolean(),
  branching: fc.constantFrom(...BRANCHING_RULES),
  nodeSelection: fc.constantFrom(...NODE_SELECTIONS),
  techniques: fc.record(Object.fromEntries(switches), { requiredKeys: [] }),
  pricing: fc.constantFrom("steepest-edge", "devex", "dantzig"),
  seed: fc.nat(),
});

/** Probes and strengthens the root of a minimising model, without presolve, and hands over what that leaves. */
function strengthenedRoot(model, techniques, known) {
  const problem = toProblem(model);
  const settings = toSettings(model, { techniques });
  const cuts = [];
  let workspace: Workspace;
  const process = (_, context) => {
    const stage = firstStage(problem);
    const incumbent = new Incumbent(problem, stage, context, settings, undefined);
    incumbent.enterStage(stage);
    if (known) incumbent.submit(known.values, "known");
    workspace = new Workspace(stage, incumbent, context, settings);
    const addCuts = workspace.lp.addCuts.bind(workspace.lp);
    workspace.lp.addCuts = (added) => {
      cuts.push(...added);
      addCuts(added);
    };
    workspace.reduce("probing", () => new Prober(workspace).run(() => false));
    new Root(workspace, new Separation(workspace), new HeuristicSchedule(undefined), false).strengthen();
    return { fate: "infeasible" };
  };
  search({ root: 0, label: String, process });
  return { workspace, cuts, counts: settings.recorder.techniques };
}

const minimising = (model) => ({
  ...model,
  sense: "minimize",
  cost: model.cost.map((cost) => (model.sense === "maximize" ? -cost : cost)),
});
const isWithin = ({ globalLower, globalUpper }, values) =>
  values.every((value, column) => value >= globalLower[column] - 1e-6 && value <= globalUpper[column] + 1e-6);

describe("on small random MILPs", () => {
  it("agrees with enumeration under any settings", () => {
    const seen = { optimal: 0, infeasible: 0, branched: 0 };
    const property = fc.property(seeds, fc.array(settings, { minLength: 3, maxLength: 3 }), (seed, choices) => {
      const model = randomMilp(seed);
      const [best] = enumerate(model);
      for (const options of [{}, ...choices]) {
        const result = solve(model, { ...options, gap: 0 });
        expect(result.status).toBe(best ? "optimal" : "infeasible");
        audit(model, result, best?.objective);
        expect(result.gap ?? 0).toBe(0);
        seen[result.status]++;
        if (result.stats.nodes > 1) seen.branched++;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 80 });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
  });

  it.each(TECHNIQUE_GROUPS.cuts)("no %s cut removes a solution", (separator) => {
    let checked = 0;
    for (let seed = 0; checked < 12; seed++) {
      expect(seed).toBeLessThan(1500);
      const model = minimising(randomMilp(seed));
      const { cuts } = strengthenedRoot(model, { heuristics: false, cuts: false, [separator]: true });
      if (cuts.length === 0) continue;
      checked++;
      for (const { values } of enumerate(model)) {
        for (const cut of cuts) expect(cut.activity(values), `seed ${seed}`).toBeLessThan(cut.upper + 1e-6);
      }
    }
  });

  it.each([
    ["flow-path", "fixed-charge network", fixedChargeNetwork, 25],
    ["cut-set", "fixed-charge network", fixedChargeNetwork, 45],
    ["cut-set", "ring with two commodities", sharedRing, 8],
  ])("no %s cut removes any flow of a %s", (separator, _, network, models) => {
    let checked = 0;
    for (let seed = 0; seed < models; seed++) {
      const model = network(seed);
      const { cuts } = strengthenedRoot(model, { heuristics: false, cuts: false, [separator]: true });
      for (const { index, value, upper } of cuts) {
        const cost = new Float64Array(model.cost.length);
        for (const [entry, column] of index.entries()) cost[column] = value[entry];
        const techniques = { cuts: false, heuristics: false };
        const highest = solve({ ...model, sense: "maximize", cost }, { techniques });
        if (highest.status === "infeasible") continue;
        expect(highest.objective, `seed ${seed}`).toBeLessThan(upper + 1e-6);
        checked++;
      }
    }
    expect(checked).toBeGreaterThan(40);
  });

  it("a cut-set sums the demands of both commodities", () => {
    for (let seed = 0; seed < 8; seed++) {
      const model = sharedRing(seed);
      // Node 3 is a sink of both, between links 2 and 3. The second commodity takes twice the room.
      const demandOf = (commodity) => model.rowLower[model.rowNames.indexOf(`balance${commodity}_3`)];
      const { workspace } = strengthenedRoot(model, { heuristics: false, cuts: false, "cut-set": true });
      const count = (size) =>
        [2, 3].reduce((sum, link) => sum + workspace.lp.values[model.columnNames.indexOf(`module${link}_${size}`)], 0);
      const demand = demandOf(0) + 2 * demandOf(1);
      expect(Math.min(10, demand) * count(10) + demand * count(25), `seed ${seed}`).toBeGreaterThan(0.97 * demand);
    }
  });

  it("no reduction removes a solution that beats the incumbent", () => {
    const totals = { propagation: 0, marginals: 0, obbt: 0, probing: 0 };
    const property = fc.property(seeds, fc.boolean(), (seed, hasCuts) => {
      const model = minimising(randomMilp(seed));
      const solutions = enumerate(model);
      const { workspace, counts } = strengthenedRoot(model, { heuristics: false, cuts: hasCuts }, solutions[3]);
      for (const { objective, values } of solutions) {
        if (objective < workspace.incumbent.target - 1e-6) expect(isWithin(workspace.domain, values)).toBe(true);
      }
      for (const name in totals) totals[name] += counts[name].count;
    });
    fc.assert(property, { seed: 2, numRuns: 120 });
    expect(Math.min(...Object.values(totals))).toBeGreaterThan(0);
  });
});

describe("on knapsacks that need a search", () => {
  it("reaches the optimum of plain branch-and-bound, and a valid bound at any limit", () => {
    const plain = { presolve: false, techniques: { reductions: false, cuts: false, heuristics: false }, gap: 0 };
    const used = new Set();
    const limits = fc.oneof(fc.constant({}), fc.record({ nodeLimit: fc.nat(30), gap: fc.constantFrom(0, 0.02) }));
    const property = fc.property(seeds, settings, limits, (seed, options, limit) => {
      const model = knapsacks(seed, 18, 3);
      const { objective } = solve(model, plain);
      for (const tried of [{}, { ...options, ...limit }]) {
        const result = solve(shuffleModel(model, seed), tried);
        audit(shuffleModel(model, seed), result, objective);
        if (result.status === "optimal") expect(result.gap).toBeLessThanOrEqual(tried.gap ?? 1e-6);
        else expect(result.reason).toBe("nodes");
        for (const name of LINEAR_TECHNIQUES) if (result.stats.techniques[name].count > 0) used.add(name);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 12 });
    expect([...used]).toEqual(expect.arrayContaining(["conflicts", "restarts", "marginals", "warm-start", "diving"]));
  });
});

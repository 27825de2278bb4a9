import { describe, expect, it } from "vitest";
import { solve } from "../../dist/cli/solve/threads.js";
// Threads load compiled files.
import { solve as solveAlone } from "../../dist/solve/solve.js";
import { writeMps } from "../../src/formats/mps/writer.ts";
import { ModelBuilder } from "../../src/solve/builder/builder.ts";
import { pavesolve, scratchFolder } from "../cli/run.ts";
import { audit } from "../milp/audit.ts";
import { knapsacks } from "../milp/random-milp.ts";

const at = scratchFolder();
const model = knapsacks(1, 45, 20);
const plain = { techniques: { cuts: false, heuristics: false, restarts: false, marginals: false }, gap: 0 };
const alone = solveAlone(model, plain);

function runOf(options) {
  const events = [];
  const result = solve(model, { ...plain, ...options, onEvent: ({ seconds, ...event }) => events.push(event) });
  audit(model, result, alone.objective);
  const { nodes, iterations, techniques } = result.stats;
  return { ...result, events, stats: { nodes, iterations, shared: techniques["node-sharing"]?.count } };
}

describe("a search on several threads", () => {
  it.each([2, 3])("proves the optimum on %i, and repeats itself", (threads) => {
    const run = runOf({ threads });
    expect([run.status, run.objective, run.gap, run.warnings]).toEqual(["optimal", alone.objective, 0, []]);
    expect(run.stats.shared).toBeGreaterThan(0);
    for (const { type, bound } of run.events)
      if (type === "bound") expect(bound).toBeGreaterThanOrEqual(alone.objective);
    expect(runOf({ threads })).toEqual(run);
  });

  it("calls the helpers back for a restart, and divides the next tree too", () => {
    const wide = knapsacks(2, 400, 3);
    const options = { techniques: { cuts: false, heuristics: false }, gap: 0 };
    const { objective } = solveAlone(wide, options);
    const [first, second] = [0, 1].map(() => {
      const steps = [];
      const onEvent = ({ type, node, children, bound }) => {
        if (type === "branch" && node === 1) steps.push(children[0].label);
        if (type === "bound") expect(bound).toBeGreaterThanOrEqual(objective);
      };
      const result = solve(wide, { ...options, threads: 2, onEvent });
      audit(wide, result, objective);
      return { steps, status: result.status, objective: result.objective, nodes: result.stats.nodes };
    });
    expect(first).toMatchObject({ status: "optimal", objective });
    expect(first.steps.join()).toMatch(/restart,from another thread/);
    expect(second).toEqual(first);
  });

  it("has the leader undo presolve on a helper's solutions", () => {
    // Each item is tied to the complement of a further column, which presolve takes out.
    const builder = new ModelBuilder();
    const { matrix, cost, rowUpper } = model;
    const rows = Array.from(rowUpper, () => []);
    const objective = model.columnNames.map((name, column) => {
      const [item, rest] = [builder.addVariable(name, { type: "binary" }), builder.addVariable(`not_${name}`)];
      builder.addRow(
        `tie_${name}`,
        [item, rest].map((variable) => [variable, 1]),
        { equal: 1 },
      );
      for (let entry = matrix.start[column]; entry < matrix.start[column + 1]; entry++)
        rows[matrix.index[entry]].push([item, matrix.value[entry]]);
      return [item, cost[column]];
    });
    for (const [row, terms] of rows.entries()) builder.addRow(`r${row}`, terms, { upper: rowUpper[row] });
    const tied = builder.maximize(objective).build();
    const result = solve(tied, { ...plain, threads: 3 });
    audit(tied, result, alone.objective);
    expect([result.status, result.objective]).toEqual(["optimal", alone.objective]);
  });

  it("keeps to a limit on all threads together", () => {
    const nodeLimit = Math.round(0.2 * alone.stats.nodes);
    const byNodes = runOf({ threads: 2, nodeLimit });
    expect([byNodes.reason, byNodes.stats.nodes <= nodeLimit]).toEqual(["nodes", true]);
    const iterationLimit = Math.round(0.2 * alone.stats.iterations);
    const byIterations = runOf({ threads: 2, iterationLimit });
    expect([byIterations.reason, byIterations.stats.iterations <= iterationLimit]).toEqual(["iterations", true]);
  });

  it("stops with a valid bound when it is told to", () => {
    let nodes = 0;
    const onEvent = ({ type }) => {
      if (type === "node") nodes++;
    };
    const result = solve(model, { ...plain, threads: 2, onEvent, shouldStop: () => nodes > 0.3 * alone.stats.nodes });
    expect(result.reason).toBe("interrupted");
    audit(model, result, alone.objective);
  });

  it("runs as a setting of an experiment", () => {
    const { gap, ...options } = { ...plain, threads: 2 };
    const instances = [at("knapsacks.mps", writeMps(model))];
    const plan = at("threads.json", JSON.stringify({ instances, settings: { two: { options } }, limits: { gap } }));
    const [run] = pavesolve(["experiment", "run", plan, "--json"]).json.runs;
    const { nodes } = runOf({ threads: 2 }).stats;
    expect(nodes).not.toBe(alone.stats.nodes);
    expect(run).toMatchObject({ status: "optimal", objective: alone.objective, nodes });
  });

  it("says when it uses only one", () => {
    const plugins = { heuristics: [{ name: "idle", propose: () => undefined }] };
    const options = { threads: 2, nodeLimit: 1 };
    expect(solve(model, { ...options, plugins }).warnings).toEqual([expect.stringContaining("plug-ins")]);
    expect(solve(model, { ...options, relaxed: true }).warnings).toEqual([expect.stringContaining("only a MILP")]);
    expect(solveAlone(model, options).warnings).toEqual([expect.stringContaining("pavesolve/threads")]);
    expect(() => solve(model, { threads: 0 })).toThrow(/threads/);
  });
});

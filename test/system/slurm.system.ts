import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { afterAll, expect, it } from "vitest";
import { writeMps } from "../../src/formats/mps/writer.ts";
import { fixture, pavesolve, scratchFolder } from "../cli/run.ts";
import { AWKWARD, callsIn, isRunning, SMALL_MILP, savedRuns, start, unruly } from "../experiment/support.ts";
import { knapsacks } from "../milp/random-milp.ts";
import { startSlurm, until } from "./slurm-cluster.ts";

const at = scratchFolder();
const slurm = await startSlurm();
afterAll(slurm.stop);

const experiment = (...words) => pavesolve(["experiment", ...words], { env: slurm.env, cwd: at() });
const submit = (plan, ...words) => experiment("submit", plan, "--json", ...words).json;

it("gives the same objectives and node counts locally, killed and resumed, and on Slurm", async () => {
  const instances = [fixture("scenarios/tollway.json"), at("knapsacks.mps", writeMps(knapsacks(1, 35, 8)))];
  const plan = at("same.json", JSON.stringify({ instances, seeds: [0, 1], limits: { time: 120 } }));
  const answers = (results) =>
    experiment("report", plan, "--json", "--results", results).json.runs.map(
      ({ instance, seed, status, objective, nodes, iterations }) => [
        instance,
        seed,
        status,
        objective,
        nodes,
        iterations,
      ],
    );
  expect(submit(plan, "--results", "cluster", "--runs-per-task", "3")).toMatchObject({ tasks: 2 });
  expect(experiment("run", plan, "--results", "local").status).toBe(0);

  const { child, ended } = start(["experiment", "run", plan, "--results", at("killed")]);
  await until(() => expect(savedRuns(at("killed"))).not.toEqual({}));
  child.kill("SIGKILL");
  await ended;
  const kept = savedRuns(at("killed"));
  expect(Object.keys(kept).length).toBeLessThan(4);
  expect(experiment("run", plan, "--results", "killed").status).toBe(0);
  expect(savedRuns(at("killed"))).toMatchObject(kept);

  await slurm.drained();
  const local = answers("local");
  expect(local.map(([, , status]) => status)).toEqual(Array(4).fill("optimal"));
  expect(Math.max(...local.map(([, , , , nodes]) => nodes))).toBeGreaterThan(10);
  expect(answers("killed")).toEqual(local);
  expect(answers("cluster")).toEqual(local);
});

it("resubmits only a cancelled task, in a folder whose name is no shell word", async () => {
  const folder = `${AWKWARD}\n#SBATCH --hold`;
  mkdirSync(at(folder));
  const [quick, slow, gate] = [at("quick"), at("slow"), at("gate", "")];
  const claim = { status: "optimal", objective: 7, values: [1, 2] };
  const settings = { [AWKWARD]: unruly({ calls: quick, claim }), slow: unruly({ calls: slow, gate, claim }) };
  at(`${folder}/${AWKWARD}.lp`, SMALL_MILP);
  const plan = at(`${folder}/plan.json`, JSON.stringify({ instances: ["."], settings }));

  const first = submit(plan, "--", "--partition=main");
  expect(first).toMatchObject({ saved: 0, queued: 0, runs: 2, tasks: 2 });
  await until(() => expect(callsIn(slow)).toHaveLength(1));
  await until(() => expect(Object.keys(savedRuns(at(`${folder}/plan.results`)))).toHaveLength(1));
  expect(submit(plan)).toMatchObject({ saved: 1, queued: 1, runs: 0, job: null });

  slurm.command("scancel", `${first.job}_1`);
  await slurm.drained();
  expect(isRunning(callsIn(slow)[0].pid)).toBe(false);
  expect(readFileSync(`${first.folder}/task-1.log`, "utf8")).toContain("CANCELLED");
  rmSync(gate);
  expect(submit(plan)).toMatchObject({ saved: 1, queued: 0, runs: 1, tasks: 1 });
  await slurm.drained();

  expect(experiment("report", plan, "--json").json.runs).toMatchObject([
    { instance: AWKWARD, setting: AWKWARD, status: "optimal" },
    { setting: "slow", status: "optimal" },
  ]);
  expect([callsIn(quick).length, callsIn(slow).length]).toEqual([1, 2]);
  expect(readdirSync(at(), { recursive: true }).filter((name) => /(^|\/)gotcha$/.test(name))).toEqual([]);
});

it("passes on sbatch's refusal", () => {
  const plan = at("refused.json", JSON.stringify({ instances: [at("small.lp", SMALL_MILP)] }));
  const { status, stderr } = experiment("submit", plan, "--", "--partition=none");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: sbatch failed: .*invalid partition/is)]);
});

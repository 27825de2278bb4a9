import type { Command } from "commander";
import { readBasis, writeBasis } from "../../formats/solution/basis-file.ts";
import { readSolution, writeSolution } from "../../formats/solution/solution-file.ts";
import { blaming, exitCodeFor, UsageError } from "../../io/errors.ts";
import { allowRenewal } from "../../io/files-in-use.ts";
import { loadModel } from "../../io/input/model.ts";
import { checkOutputs, writeWhole } from "../../io/output.ts";
import { print, printJson, warn } from "../../io/print.ts";
import { loadText } from "../../io/read-file.ts";
import { type Observer, solverThread } from "../../io/threads/thread.ts";
import type { Model } from "../../lp/model.ts";
import type { SolveOptions } from "../../milp/options.ts";
import type { SolveResult } from "../../milp/result.ts";
import { beyondLinear, type GeneralModel } from "../../minlp/model.ts";
import type { solve } from "../../solve/solve.ts";
import { addExamples, jsonOption, quietOption } from "../common/flags.ts";
import { reportOption, solveReport } from "../common/report.ts";
import { searchLog } from "../common/search-log.ts";
import { addTraceOptions, type TraceFlags, traceObservers } from "../common/trace.ts";
import { certificateOption, certifiedRun, type ModelRun } from "./certified-run.ts";
import { addSolverOptions, type SolverFlags, solverOptions } from "./flags.ts";
import { solutionJson } from "./json.ts";
import { iterationLog, logModel, logWork } from "./log.ts";
import { describeSolution } from "./summary.ts";

interface SolveFlags extends SolverFlags, TraceFlags {
  readonly all?: boolean;
  readonly duals?: boolean;
  readonly start?: string;
  readonly writeSolution?: string;
  readonly readBasis?: string;
  readonly writeBasis?: string;
  readonly certificate?: string;
  readonly report?: string;
  readonly quiet?: boolean;
  readonly json?: boolean;
}

/** What keeps the model from being solved as an LP, if anything does. */
function obstacleToLp(model: GeneralModel, { relaxed }: SolveFlags): string | undefined {
  if (model.nonlinear) return beyondLinear(model);
  const part = beyondLinear(model) ?? (model.integer.includes(1) ? "integer variables" : undefined);
  return relaxed || part === undefined ? undefined : `${part}; add --relaxed to solve it as an LP`;
}

function refuseLinearOnlyFlags(
  path: string,
  obstacle: string,
  { duals, ranging, iis, readBasis, writeBasis }: SolveFlags,
): void {
  const flags = { duals, ranging, iis, "read-basis": readBasis, "write-basis": writeBasis };
  const [given] = Object.entries(flags).find(([, value]) => value !== undefined) ?? [];
  if (given === undefined) return;
  throw new UsageError(`--${given} is for LPs, and ${path} has ${obstacle}`);
}

function loadStartingPoint(model: Model, flags: SolveFlags): Pick<SolveOptions, "start" | "basis"> {
  const load = <Value>(path: string | undefined, read: (text: string, model: Model) => Value): Value | undefined => {
    if (path === undefined) return undefined;
    const text = loadText(path, "model");
    return blaming(path, () => read(text, model));
  };
  return { start: load(flags.start, readSolution), basis: load(flags.readBasis, readBasis) };
}

function writeAnswerFiles(model: Model, result: SolveResult, flags: SolveFlags): void {
  const write = (path: string | undefined, what: string, text: () => string | undefined): void => {
    if (path === undefined) return;
    const content = blaming(path, text);
    if (content === undefined) warn(`${path} is not written: there is no ${what}`);
    else writeWhole(path, content);
  };
  const { values, basis } = result.status === "optimal" || result.status === "stopped" ? result : {};
  write(flags.writeSolution, "solution", () => values && writeSolution(model, values));
  write(flags.writeBasis, "basis", () => basis && writeBasis(model, basis));
}

async function plainRun(path: string): Promise<ModelRun> {
  const solveModel = solverThread<typeof solve>("cli/solvers", "solve");
  const model = await loadModel(path);
  return { model, solve: (options, observers) => solveModel(model, options, observers) };
}

async function run(path: string, flags: SolveFlags): Promise<void> {
  const { certificate } = flags;
  const options = solverOptions(flags);
  allowRenewal(flags.start, flags.writeSolution);
  allowRenewal(flags.readBasis, flags.writeBasis);
  checkOutputs([flags.writeSolution, flags.writeBasis, flags.trace, flags.report, certificate], [path]);
  const modelRun = await (certificate === undefined ? plainRun(path) : certifiedRun(path, certificate, flags));
  const { model } = modelRun;
  const obstacle = obstacleToLp(model, flags);
  const isLinear = obstacle === undefined;
  if (obstacle !== undefined) refuseLinearOnlyFlags(path, obstacle, flags);
  const startingPoint = loadStartingPoint(model, flags);
  const observers: Observer<SolveResult>[] = [
    ...traceObservers(flags, { problem: model.name || path, sense: model.sense }),
    ...solveReport(flags.report, path, model, flags),
  ];
  if (!flags.quiet) {
    logModel(path, model);
    observers.unshift(isLinear ? iterationLog() : searchLog(0));
  }

  // An LP's log needs its iterations, but they must not reach a trace that did not ask for them.
  const traceIterations = flags.traceIterations || (isLinear && !flags.quiet && flags.trace === undefined);
  const result = await modelRun.solve({ ...options, ...startingPoint, traceIterations }, observers);
  process.exitCode = exitCodeFor(result.status);
  for (const warning of result.warnings) warn(warning);
  if (!flags.quiet) logWork(result);
  if (flags.json) printJson(solutionJson(model, result));
  else print(describeSolution(model, result, flags.all || flags.duals || flags.ranging ? "full" : "brief"));
  modelRun.conclude?.();
  writeAnswerFiles(model, result, flags);
  for (const observer of observers) await observer.finish(result);
}

export function define(command: Command): void {
  command
    .summary("solve an LP, a MILP or a nonlinear model")
    .description(
      "Solves a linear, mixed-integer or nonlinear model to its global optimum, and checks the answer against it. " +
        "Ctrl-C stops early and keeps the best solution and the bound.",
    )
    .argument("<model>", "an MPS, CPLEX LP or AMPL .nl file, which may be gzipped")
    .option("--relaxed", "solve the continuous relaxation: no variable need be whole")
    .option("--all", "list every variable and row, not only the first nonzeros")
    .option("--duals", "LP: list the duals and reduced costs")
    .option("--ranging", "LP: list how far each cost and side can move before the basis changes")
    .option("--iis", "LP: if it is infeasible, find an irreducible infeasible subset")
    .addOption(quietOption())
    .addOption(jsonOption())
    .optionsGroup("Files:")
    .option("--start <file>", "MILP or nonlinear: start from this solution")
    .option("--write-solution <file>", "write the best solution")
    .option("--read-basis <file>", "LP: start from this MPS basis")
    .option("--write-basis <file>", "LP: write the last basis")
    .addOption(certificateOption())
    .addOption(reportOption());
  addSolverOptions(addTraceOptions(command)).action(run);
  addExamples(
    command,
    "pavesolve solve examples/projects.mps --time-limit 60",
    "pavesolve solve examples/blend.lp --ranging",
    "pavesolve solve examples/camel.nl --report camel.html",
    "pavesolve solve model.mps.gz --without cuts --with gomory --json",
  );
}

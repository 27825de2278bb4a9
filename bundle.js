// The second step of `npm run build`: it rewrites some of tsc's output for speed, and changes no behaviour.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "rolldown";
import { writeKernel } from "./assemble.js";
import { bundlePlayground } from "./bundle-playground.js";
import { compiledScriptOf, scriptFilesOf } from "./dist/io/threads/cached-script.js";
import { defaultScenario } from "./dist/model/default-scenario.js";

const SOLVER_FOLDERS = ["sparse", "lp", "bnb", "milp", "minlp", "solve", "dp", "model", "schedule", "network"];
/** Node.js takes about as long to load a solver's modules one by one as to solve the default scenario. */
const THREAD_ENTRIES = ["dist/io/threads/thread-entry.js", "dist/cli/solvers.js", "dist/montecarlo/worker.js"];
const SCHEDULE_SOLVERS = "dist/cli/schedule/solvers.js";
const COMMAND_FOLDER = "dist/cli/schedule";
const PIECE_PREFIX = "piece-";
/** These are many small files, of which a command needs a few. They go into the command, with their licences. */
const INLINED_PACKAGES = ["commander", "yaml", "zod"];
/**
 * Everything else goes in too, so that no module's state exists twice in one run. These stay out: what `main.js` has
 * loaded already, the other commands, and pages, which share no state and whose scripts must keep their own text.
 */
const OUTSIDE_COMMAND =
  /\/dist\/(io\/errors|io\/threads\/thread-start|cli\/(?!schedule)[^/]+\/command|cli\/ampl\/run|report\/pages\/[^/]+)\.js$/;

const isPackage = (specifier, importer) => importer !== undefined && /^[a-z@](?!:)/.test(specifier);
const slashed = (path) => path.replaceAll(sep, "/");

const shared = {
  platform: "node",
  external: isPackage,
  // V8 reads an exported constant from memory at every use. The hot loops index by such constants.
  optimization: { inlineConst: true },
};

async function inlineConstants() {
  const input = SOLVER_FOLDERS.flatMap((folder) =>
    readdirSync(`dist/${folder}`, { recursive: true })
      .filter((name) => name.endsWith(".js"))
      .map((name) => `dist/${folder}/${name}`),
  );
  await build({ ...shared, input, output: { dir: "dist", preserveModules: true, preserveModulesRoot: "dist" } });
}

/** The cache is taken after a solve, so that it holds every function that one calls. */
async function cacheScheduleSolvers() {
  const module = pathToFileURL(SCHEDULE_SOLVERS);
  const { script, cache } = scriptFilesOf(module);
  const output = { file: script, format: "iife", name: "solvers", strict: true, postFooter: "solvers;" };
  await build({ ...shared, input: SCHEDULE_SOLVERS, output });
  rmSync(cache, { force: true });
  const compiled = compiledScriptOf(module);
  compiled.runInThisContext().optimizeSchedule(defaultScenario(), {});
  writeFileSync(cache, compiled.createCachedData());
}

/** A module that moves into a bundle in `folder` still finds its files from where tsc put it. */
const keepLocations = (folder) => ({
  name: "keep-locations",
  transform: {
    filter: { id: { exclude: /node_modules/ }, code: "import.meta.url" },
    handler(code, id) {
      const path = JSON.stringify(`./${slashed(relative(folder, id))}`);
      return code.replaceAll("import.meta.url", `new URL(${path}, import.meta.url).href`);
    },
  },
});

function isOutsideCommand(specifier, importer) {
  if (isPackage(specifier, importer)) return !INLINED_PACKAGES.includes(specifier);
  return OUTSIDE_COMMAND.test(slashed(resolve(dirname(importer ?? "."), specifier)));
}

/** Joins `schedule`'s modules into one file. What only some runs need goes into pieces beside it. */
async function bundleScheduleCommand() {
  for (const name of readdirSync(COMMAND_FOLDER)) {
    if (name.startsWith(PIECE_PREFIX)) rmSync(join(COMMAND_FOLDER, name));
  }
  await build({
    ...shared,
    input: `${COMMAND_FOLDER}/program.js`,
    external: isOutsideCommand,
    preserveEntrySignatures: "allow-extension",
    plugins: [keepLocations(COMMAND_FOLDER)],
    checks: { ineffectiveDynamicImport: false },
    output: { dir: COMMAND_FOLDER, chunkFileNames: `${PIECE_PREFIX}[name].js`, comments: { jsdoc: false } },
  });
  const licences = INLINED_PACKAGES.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`);
  writeFileSync(`${COMMAND_FOLDER}/LICENCES.txt`, licences.join("\n\n"));
}

await writeKernel();
await bundlePlayground();
await inlineConstants();
await cacheScheduleSolvers();
await bundleScheduleCommand();
for (const file of THREAD_ENTRIES) {
  await build({ ...shared, input: file, plugins: [keepLocations(dirname(file))], output: { file } });
}

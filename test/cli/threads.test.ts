import { spawnSync } from "node:child_process";
import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { requireRoomForThreads, roomForThreads } from "../../src/io/threads/thread-room.ts";
import { MAIN, ROOT, scratchFolder } from "./run.ts";

const at = scratchFolder();

describe("a limit on address space", () => {
  it("sizes a pool to what is left, and refuses where no thread fits", () => {
    expect(roomForThreads(64, Infinity)).toEqual({ threads: 64, resourceLimits: {} });
    expect([100, 400, 1240, 1e6].map((megabytes) => roomForThreads(8, megabytes).threads)).toEqual([0, 1, 4, 8]);
    expect(() => requireRoomForThreads(1, 100)).toThrow(/ulimit -v/);
  });

  it.runIf(process.platform === "linux")("lets a study run on fewer workers", () => {
    const words = [process.execPath, MAIN, "montecarlo", "--paths", "12", "--workers", "12", "--json"];
    const limited = ["-c", 'ulimit -v 2000000 && exec "$@"', "sh", ...words];
    const { status, stdout, stderr } = spawnSync("sh", limited, { encoding: "utf8" });
    expect(stderr).toMatch(/left room for only \d of the workers/);
    expect([status, JSON.parse(stdout).summary.optimal.count]).toEqual([0, 12]);
  });
});

describe("the compiler's flags", () => {
  // V8's tag is a hash of its version and its flags.
  const changesFlags = (module, call) => {
    const code = `const { cachedDataVersionTag: tag } = require("node:v8"), before = tag();
      import(${JSON.stringify(pathToFileURL(join(ROOT, "dist", module)))}).then((it) => { ${call}; console.log(tag() !== before); })`;
    const { stdout, stderr } = spawnSync(process.execPath, ["-e", code], { encoding: "utf8" });
    expect(stderr).toBe("");
    return stdout.includes("true");
  };
  const reader = JSON.stringify(join(ROOT, "dist/formats/lp/reader.js"));
  const solving = (section) => `it.solve(require(${reader}).readLp("min\\n x\\nst\\n x >= 0.5\\n${section}end"))`;
  const [solveLinear, solveInteger] = [solving(""), solving("general\\n x\\n")];

  it("are set by a command's solve, and V8 knows them all", () => {
    expect(changesFlags("cli/solvers.js", solveInteger)).toBe(process.versions.v8.startsWith("11."));
  });

  it("are left alone by the library, and for an LP", () => {
    expect(changesFlags("cli/solve/threads.js", solveInteger)).toBe(false);
    expect(changesFlags("cli/solvers.js", solveLinear)).toBe(false);
  });
});

describe("the code cache", () => {
  it("is accepted by the Node.js that built it", () => {
    const [loader, module] = ["io/threads/cached-script.js", "cli/schedule/solvers.js"].map((path) =>
      JSON.stringify(pathToFileURL(join(ROOT, "dist", path))),
    );
    const code = `import(${loader}).then((it) => console.log(it.compiledScriptOf(new URL(${module})).cachedDataRejected))`;
    expect(spawnSync(process.execPath, ["-e", code], { encoding: "utf8" }).stdout).toContain("false");
  });

  it("is done without when it comes from elsewhere", () => {
    for (const name of ["dist", "package.json"]) cpSync(join(ROOT, name), at(name), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), at("node_modules"));
    writeFileSync(at("dist/cli/schedule/solvers.cache"), "the cache of another version".repeat(100));
    const { stdout } = spawnSync(process.execPath, [at("dist/cli/main.js"), "schedule", "--json"], {
      encoding: "utf8",
    });
    expect(JSON.parse(stdout).objective).toBeCloseTo(4536.4049, 4);
  });
});

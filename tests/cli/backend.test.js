// Which back end a command takes. A GPU, or the lack of one, is faked.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { Backends, wantedBackend } from "../../src/cli/backends.ts";
import { Arguments } from "../../src/cli/command.ts";
import { CLI, commandLine, launch, scratch, wordsOf } from "../support/cli.js";

vi.mock("../../src/host/system-gpu.ts", async (original) => ({
  ...(await original()),
  mayHaveGpu: () => true,
}));

const cwd = scratch();
const { xpoint, succeed, read, list } = commandLine(cwd);
const WAVE = "forced-wave --cells 8 --t-end 0.1";
const TOO_LARGE_FOR_F32 = "gem --cells 4x4 --set ion.charge_to_mass=1e20";
const flags = (given = {}) =>
  new Arguments([], new Map(Object.entries(given).map(([flag, value]) => [flag, [value]])));

test("the GPU's own flags ask for the GPU, unless a back end is named or usual", () => {
  for (const flag of [
    "schedule",
    "slabs",
    "adapter",
    "chrome",
    "default-limits",
    "engine",
    "device",
  ]) {
    expect(wantedBackend(flags({ [flag]: "" }))).toBe("gpu");
    expect(wantedBackend(flags({ [flag]: "" }), "cpu")).toBe("cpu");
    expect(wantedBackend(flags({ [flag]: "", backend: "auto" }), "cpu")).toBe("auto");
  }
  expect(wantedBackend(flags({ threads: "2" }))).toBe("auto");
});

describe("with a real GPU", () => {
  afterEach(() => vi.restoreAllMocks());
  function machine(given) {
    const said = [];
    vi.spyOn(process.stderr, "write").mockImplementation((text) => said.push(text));
    const engine = { close: vi.fn() };
    const start = vi.fn(async () => engine);
    return { said, engine, start, backends: new Backends(flags(given), start) };
  }

  test("auto asks for hardware once, gives the GPU's warnings, and runs in that browser", async () => {
    const { said, engine, start, backends } = machine();
    await backends.during(async () => {
      expect(await backends.checked("auto", (backend) => [`of ${backend}`])()).toBe("gpu");
      expect(await backends.checked("auto", () => [])()).toBe("gpu");
      expect(await backends.open("gpu")).toBe(engine);
    });
    expect(start.mock.calls).toEqual([["gpu", expect.objectContaining({ adapter: "hardware" })]]);
    expect(said).toEqual([expect.stringContaining("with the GPU"), "Warning: of gpu\n"]);
    expect(engine.close).not.toHaveBeenCalled();
  });

  test.each([
    ["cpu", 0],
    ["gpu", 1],
  ])("a case that the %s refuses starts %i browsers, and leaves none", async (refuser, count) => {
    const { engine, start, backends } = machine();
    const check = (backend) => {
      if (backend === refuser) throw new Error("refused");
      return [];
    };
    await expect(backends.during(async () => backends.checked("auto", check)())).rejects.toThrow(
      "refused",
    );
    expect([start.mock.calls.length, engine.close.mock.calls.length]).toEqual([count, count]);
  });

  test("auto keeps to an adapter that is named", async () => {
    const { start, backends } = machine({ adapter: "software" });
    expect(await backends.checked("auto", () => [])()).toBe("gpu");
    expect(start.mock.calls[0][1].adapter).toBe("software");
  });
});

describe.skipIf(process.platform !== "linux")("on Linux", () => {
  const preload = ["--import", new URL("../support/machine.js", import.meta.url).href];
  const on = (env, ...parts) =>
    launch(process.execPath, [...preload, CLI, ...wordsOf(parts), "--json"], {
      cwd,
      env: { ...process.env, ...env },
    }).ended;

  test.each([
    `run ${WAVE} --threads 2`,
    `check ${TOO_LARGE_FOR_F32}`,
    `sweep ${WAVE} --vary scheme.order=2,3`,
    "converge circular-wave --order 2 --cells 8 --backend auto",
  ])("with no GPU, %s takes the CPU and unpacks no browser", async (words) => {
    const cache = join(cwd, `cache-${words.split(" ")[0]}`);
    mkdirSync(cache);
    const { code, stdout, stderr } = await on({ XPOINT_CACHE: cache }, words);
    expect(code, stderr).toBe(0);
    expect(stderr.match(/^This machine has no GPU.* the CPU back end\.$/gm)).toHaveLength(1);
    expect(stderr).not.toMatch(/Imported|Warning.*(GPU|f32)/);
    expect(readdirSync(cache)).toEqual([]);
    const { backend, folder, runs } = JSON.parse(stdout);
    expect(backend ?? JSON.parse(read(folder, runs[1].folder, "summary.json")).backend).toBe("cpu");
  });

  test("where there may be a GPU, bad input starts no browser, and a broken one is quoted", async () => {
    const chrome = join(cwd, "chrome");
    writeFileSync(chrome, `#!/bin/sh\ntouch "$0.ran"\necho 'FATAL: Broken.' >&2\nexit 5\n`, {
      mode: 0o755,
    });
    const env = { FAKE_GPU_FILE: "yes", CHROME_PATH: chrome };
    for (const bad of ["--set ion.p=-1", "--wall-time soon", `--out ${join("chrome", "below")}`])
      expect((await on(env, `run ${WAVE} ${bad}`)).code).toBe(2);
    expect(existsSync(`${chrome}.ran`)).toBe(false);

    const { stdout, stderr } = await on(env, `run ${WAVE}`);
    expect(JSON.parse(stdout).backend).toBe("cpu");
    expect(stderr).toMatch(/^No GPU could be reached.* CPU back end\. .*hardware adapter.*Broken/m);
    expect(stderr).toContain("Imported puppeteer-core");
    expect(stderr).not.toContain("software adapter:");
  });

  test("where there may be a GPU, a software adapter is not taken for one", async () => {
    const { stdout } = await on({ FAKE_GPU_FILE: "yes" }, `run ${WAVE}`);
    expect(JSON.parse(stdout)).toMatchObject({ status: "done", software_adapter: false });
  });
});

test("the reference runs and resumes as itself, even with no checkpoint", async () => {
  const first = await succeed(`run ${WAVE} --backend reference --out plain`);
  const resumed = await succeed("resume plain --t-end 0.2");
  mkdirSync(join(cwd, "cut"));
  writeFileSync(join(cwd, "cut", "case.toml"), read("plain", "case.toml"));
  writeFileSync(join(cwd, "cut", "summary.json"), JSON.stringify({ ...first, status: "running" }));
  const again = await succeed("resume cut");
  expect([first, resumed, again].map(({ backend }) => backend)).toEqual(Array(3).fill("reference"));
});

test("a sweep stays on the back end of its earlier runs, and warns if told to leave it", async () => {
  const sweep = `sweep ${WAVE} --out scan --vary`;
  await succeed(sweep, "scheme.cfl=0.1 --backend gpu");
  expect((await xpoint(sweep, "scheme.cfl=0.09")).stderr).toContain("stays on --backend gpu");
  const backends = list("scan", /cfl/).map(
    (run) => JSON.parse(read("scan", run, "summary.json")).backend,
  );
  expect(backends).toEqual(["gpu", "gpu"]);
  expect((await xpoint(sweep, "scheme.cfl=0.08 --backend cpu")).stderr).toMatch(
    /Warning: This sweep has runs from --backend gpu/,
  );
});

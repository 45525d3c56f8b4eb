// Runs that are signalled, killed, or lose their device or their files.
import { cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import CRC32 from "crc-32";
import fc from "fast-check";
import { beforeAll, expect, test, vi } from "vitest";
import { parseCase } from "../../src/case/reading/parse.ts";
import { Job } from "../../src/cli/job/job.ts";
import { RunFolder } from "../../src/cli/folder/run-folder.ts";
import { chromeEngine } from "../../src/host/chrome-engine.ts";
import { parseHistory } from "../../src/output/csv.ts";
import { CLI, allGone, commandLine, descendants, launch, scratch, until } from "../support/cli.js";
import { TUBE } from "../support/tube.js";

const cwd = scratch();
const { start, xpoint, succeed, read, list, newestCheckpoint, results } = commandLine(cwd);
const hasRows = (folder, count) => () => read(folder, "history.csv").split("\n").length > count;

const LONG = `${TUBE} --set define.r=600 --set scheme.sources=explicit`;
beforeAll(async () => {
  for (const backend of ["cpu", "gpu"])
    await succeed(LONG, `--backend ${backend} --out ${backend}`);
});

test.each([
  ["cpu", "SIGTERM"],
  ["gpu", "SIGINT"],
])("on the %s, %s leaves a checkpoint between two outputs", async (backend, signal) => {
  const { child, ended } = start(LONG, `--backend ${backend} --out ${signal} --json`);
  await until(hasRows(signal, 3));
  child.kill(signal);
  const { code, stdout } = await ended;
  expect([code, JSON.parse(stdout).status]).toEqual([130, "interrupted"]);
  expect(newestCheckpoint(signal)).toContain(`0${JSON.parse(stdout).steps}.xpc`);
  await succeed(`resume ${signal}`);
  expect(results(signal)).toEqual(results(backend));
});

test("--wall-time stops with a checkpoint, and the other back end goes on from it", async () => {
  expect((await succeed(LONG, "--backend cpu --wall-time 0.3 --out timed")).status).toBe(
    "wall-time",
  );
  expect((await succeed("resume timed --backend gpu --schedule element-64")).backend).toBe("gpu");
  const [found, expected] = ["timed", "cpu"].map((folder) =>
    parseHistory(read(folder, "history.csv")).get("energy_magnetic"),
  );
  expect(found.at(-1) / expected.at(-1)).toBeCloseTo(1, 4);
  expect(found).toHaveLength(expected.length);
});

test("SIGKILL at random moments loses nothing", async () => {
  for (const [i, delay] of fc.sample(fc.noBias(fc.nat(60)), 4).entries()) {
    const { child, ended } = start(
      i === 0 ? `${LONG} --backend cpu --out killed` : "resume killed",
    );
    await until(hasRows("killed", 3 + 8 * i));
    await sleep(delay);
    child.kill("SIGKILL");
    await ended;
  }
  await succeed("resume killed");
  expect(results("killed")).toEqual(results("cpu"));
});

test("a killed Chrome is restarted, and a killed run takes its Chrome with it", async () => {
  const { child, output, ended } = start(LONG, "--out crashed");
  await until(hasRows("crashed", 8));
  const first = await descendants(child.pid);
  process.kill(first[0].pid, "SIGKILL");
  await until(() => /Restarting from the checkpoint at t = [^]*Adapter/.test(output.stderr));
  const second = await descendants(child.pid);
  child.kill("SIGKILL");
  await ended;
  await allGone([...first, ...second]);
  await succeed("resume crashed");
  expect(results("crashed")).toEqual(results("gpu"));
});

test.each([
  [1, 1],
  [2, 1],
])("a device destroyed %i times, with %i restart allowed", async (losses, maxRestarts) => {
  const name = `lost-${losses}`;
  const said = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  let left = losses;
  const openEngine = async () => {
    const engine = await chromeEngine();
    const destroyLater = () => {
      const { createCommandEncoder } = GPUDevice.prototype;
      let calls = 0;
      GPUDevice.prototype.createCommandEncoder = function () {
        if (++calls === 500) this.destroy();
        return createCommandEncoder.call(this);
      };
    };
    if (left-- > 0) await (await engine.browser.pages())[0].evaluate(destroyLater);
    return engine;
  };
  const folder = new RunFolder(join(cwd, name), false);
  const plan = {
    problem: parseCase(read("gpu", "case.toml")),
    folder,
    checkpoint: null,
    openEngine,
    maxRestarts,
    began: 0,
  };
  const outcome = await new Job({
    ...plan,
    choices: { schedule: "element-64" },
    stop: new AbortController().signal,
  })
    .execute()
    .catch((error) => error);
  folder.release();
  expect(said.mock.calls.join()).toMatch(/device was lost.*Restarting from the checkpoint/);
  said.mockRestore();
  if (losses > maxRestarts) {
    expect(outcome.message).toContain("Giving up after 1 restarts");
    await succeed(`resume ${name}`);
  }
  expect(results(name)).toEqual(results("gpu"));
});

test.each([
  [20, "checkpoint-"],
  [200, "snapshot-"],
])(
  "with files limited to %i blocks, writing %s fails clearly and harms nothing",
  async (blocks, file) => {
    const name = `full-${blocks}`;
    await succeed(LONG, `--backend cpu --t-end 0.1 --out ${name}`);
    const limited = [
      "-c",
      `ulimit -f ${blocks}; exec "$@"`,
      "sh",
      process.execPath,
      CLI,
      "resume",
      name,
      "--t-end",
      "0.4",
    ];
    const { code, stderr } = await launch("sh", limited, { cwd }).ended;
    expect(code).toBe(1);
    expect(stderr).toContain(`Could not write ${join(name, file)}`);
    expect(list(name, /partial/)).toEqual([]);
    await succeed(`resume ${name}`);
    expect(results(name)).toEqual(results("cpu"));
  },
);

const flipByte = (path) =>
  writeFileSync(
    path,
    readFileSync(path).map((byte, i) => (i === 15000 ? byte ^ 1 : byte)),
  );

test.each([
  ["truncated", (path) => truncateSync(path, 9000)],
  ["corrupt", flipByte],
])("a %s checkpoint gives way to the one before", async (name, damage) => {
  cpSync(join(cwd, "cpu"), join(cwd, name), { recursive: true });
  damage(newestCheckpoint(name));
  expect((await xpoint(`resume ${name}`)).stderr).toMatch(/is damaged[^]*at t = 0.35/);
  expect(results(name)).toEqual(results("cpu"));
  for (const file of list(name, /\.xpc$/)) damage(join(cwd, name, file));
  expect(await xpoint(`resume ${name}`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Every checkpoint"),
  });
  for (const file of list(name, /\.xpc$/)) rmSync(join(cwd, name, file));
  expect((await xpoint(`resume ${name}`)).stderr).toContain("no checkpoint to resume");
  expect(read(name, "history.csv")).toBe(read("cpu", "history.csv"));
});

test("an edited case.toml, an earlier end and a later format are refused", async () => {
  cpSync(join(cwd, "cpu"), join(cwd, "refused"), { recursive: true });
  expect((await xpoint("resume refused --t-end 0.1")).stderr).toContain("after the end time");
  writeFileSync(
    join(cwd, "refused", "case.toml"),
    read("cpu", "case.toml").replace("cfl = 0.15", "cfl = 0.1"),
  );
  expect((await xpoint("resume refused")).stderr).toContain("has been changed");
  const bytes = readFileSync(newestCheckpoint("refused"));
  bytes.writeUInt32LE(99, 8);
  bytes.writeInt32LE(CRC32.buf(bytes.subarray(0, -4)), bytes.length - 4);
  writeFileSync(newestCheckpoint("refused"), bytes);
  expect((await xpoint("resume refused")).stderr).toContain("Upgrade xpoint");
});

import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist", "cli.js");

/** A new folder, with a space in its name, that goes when the test file ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "xpoint test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function launch(program, args, options) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) child[name].on("data", (text) => (output[name] += text));
  const ended = new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (code) => resolve({ code, ...output })),
  );
  return { child, output, ended };
}

/** Words are split at spaces. A list holds words as they are. */
export const wordsOf = (parts) =>
  parts.flatMap((part) => (Array.isArray(part) ? part : part.split(" ")));

export function commandLine(cwd) {
  const start = (...parts) => launch(process.execPath, [CLI, ...wordsOf(parts)], { cwd });
  const xpoint = (...parts) => start(...parts).ended;
  const succeed = async (...parts) => {
    const { code, stdout, stderr } = await xpoint(...parts, "--json");
    if (code !== 0) throw new Error(`exit ${code}: ${stderr}`);
    return JSON.parse(stdout);
  };
  const read = (...path) => readFileSync(join(cwd, ...path), "utf8");
  const list = (folder, pattern = /./) =>
    readdirSync(join(cwd, folder))
      .filter((name) => pattern.test(name))
      .sort();
  const newestCheckpoint = (folder) => join(cwd, folder, list(folder, /\.xpc$/).at(-1));
  /** The nodes' bytes in a run's newest checkpoint, in a form that compares quickly. */
  const state = (folder) => {
    const bytes = readFileSync(newestCheckpoint(folder));
    const end = 16 + bytes.readUInt32LE(12);
    const { blocks = [] } = JSON.parse(bytes.subarray(16, end));
    const start = blocks.reduce((sum, { columns, rows }) => sum + 8 * rows * columns.length, end);
    return bytes.subarray(start, -4).toString("base64");
  };
  /** All that a resumed run must share with an uninterrupted one. */
  const results = (folder) => ({
    state: state(folder),
    history: read(folder, "history.csv"),
    series: read(folder, "snapshots.vtkhdf.series"),
    snapshots: list(folder, /^snapshot-/),
  });
  return { start, xpoint, succeed, read, list, newestCheckpoint, state, results };
}

export async function until(condition) {
  const deadline = Date.now() + 120_000;
  while (Date.now() < deadline) {
    try {
      if (await condition()) return;
    } catch (error) {
      if (error.code !== "ENOENT") throw error;
    }
    await sleep(10);
  }
  throw new Error(`Never came true: ${condition}`);
}

export async function descendants(pid) {
  const { stdout } = await launch("ps", ["-A", "-o", "pid=,ppid=,args="]).ended;
  const all = stdout
    .trim()
    .split("\n")
    .map((line) => /(\d+)\s+(\d+)\s+(.*)/.exec(line))
    .map(([, id, parent, args]) => ({ pid: Number(id), parent: Number(parent), args }));
  const below = (parent) =>
    all.filter((entry) => entry.parent === parent).flatMap((entry) => [entry, ...below(entry.pid)]);
  return below(pid);
}

export async function allGone(processes) {
  await until(async () => {
    const { stdout } = await launch("ps", [
      "-o",
      "stat=",
      "-p",
      processes.map(({ pid }) => pid).join(),
    ]).ended;
    return stdout.split("\n").every((state) => /^\s*(Z|$)/.test(state));
  });
}

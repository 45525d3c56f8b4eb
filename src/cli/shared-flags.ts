import { existsSync } from "node:fs";
import { dirname, parse } from "node:path";
import { BUILT_IN_CASES, builtInText } from "../case/built-in.ts";
import type { Case } from "../case/case.ts";
import { parseCells, parseOverride } from "../case/reading/document.ts";
import type { Overrides } from "../case/reading/document.ts";
import { parseCase } from "../case/reading/parse.ts";
import { SCHEDULES } from "../backends/webgpu/kernels.ts";
import { ADAPTER_KINDS, ENGINES, cpuEngine, referenceEngine } from "../host/engine.ts";
import type { DeviceOptions, Engine, GpuEngine, SolverChoices } from "../host/engine.ts";
import { loadData } from "../host/data-files.ts";
import { readCaseFile } from "../host/files.ts";
import { gpuEngine } from "../host/gpu-engine.ts";
import type { Backend } from "../dg/solver.ts";
import type { Arguments } from "./command.ts";
import { note } from "./terminal.ts";

export const CASE_FLAGS = {
  cells: { value: "64x32", help: "Cells along each axis: 400, 64x32 or 64x32x32" },
  order: { value: "2|3|4", help: "Order of accuracy" },
  "t-end": { value: "T", help: "End time" },
  set: { value: "section.key=value", help: "Override any key of the case; may be repeated" },
};

export const DEVICE_FLAGS = {
  chrome: {
    value: "PATH",
    help: 'The browser to use, or "embedded" (default: CHROME_PATH, then the usual places)',
  },
  adapter: {
    value: ADAPTER_KINDS.join("|"),
    help: "The kind of adapter to accept (default: auto, hardware first)",
  },
  "default-limits": { help: "Hold the device to WebGPU's default limits" },
  engine: {
    value: ENGINES.join("|"),
    help: "Reach the GPU through a browser, or through Dawn with none (default: auto, in that order)",
  },
  device: { value: "N", help: 'The card to use, by its number in "xpoint doctor". It needs Dawn' },
};

export const SOLVER_FLAGS = {
  backend: {
    value: "gpu|cpu|reference|auto",
    help: "WebGPU in f32, all cores in f64, or the plain f64 solver (default: auto, a real GPU or else the CPU)",
  },
  schedule: {
    value: "NAME",
    help: `The GPU schedule, in place of the one that suits the adapter: ${SCHEDULES.join(", ")}`,
  },
  slabs: { value: "N", help: "Split the GPU state into at least N slabs" },
  threads: {
    value: "N",
    help: "Threads of the CPU back end (default: all cores, on a grid that can use them)",
  },
  ...DEVICE_FLAGS,
};

/** A built-in case by its name, or else a file. The paths of its [data] start at `folder`. */
export async function caseText(
  target: string,
): Promise<{ text: string; name: string; folder: string }> {
  const isFile = !BUILT_IN_CASES.has(target) && (existsSync(target) || /[./\\]/.test(target));
  return isFile
    ? { text: await readCaseFile(target), name: parse(target).name, folder: dirname(target) }
    : { text: builtInText(target), name: target, folder: "." };
}

export function settings(args: Arguments): Overrides {
  const end = args.text("t-end");
  return Object.fromEntries(
    [...args.all("set"), ...(end === undefined ? [] : [`time.end=${end}`])].map(parseOverride),
  );
}

/** What all of CASE_FLAGS ask for. */
export function caseOverrides(args: Arguments): Overrides {
  const [cells, order] = [args.text("cells"), args.text("order")];
  return {
    ...settings(args),
    ...(cells === undefined ? {} : { "domain.cells": parseCells(cells) }),
    ...(order === undefined ? {} : Object.fromEntries([parseOverride(`scheme.order=${order}`)])),
  };
}

export async function loadCase(args: Arguments): Promise<{ problem: Case; name: string }> {
  const { text, name, folder } = await caseText(args.target);
  return {
    problem: await loadData(parseCase(text, args.target, caseOverrides(args)), folder),
    name,
  };
}

export function solverChoices(args: Arguments): SolverChoices {
  return { schedule: args.choice("schedule", SCHEDULES), slabs: args.integer("slabs", 1, 4096) };
}

export function deviceOptions(args: Arguments): DeviceOptions {
  return {
    engine: args.choice("engine", ENGINES),
    device: args.integer("device", 0, 255),
    chrome: args.text("chrome"),
    adapter: args.choice("adapter", ADAPTER_KINDS),
    defaultLimits: args.has("default-limits"),
  };
}

/** Says what was passed over on the way to a software adapter. */
export async function openGpu(options: DeviceOptions): Promise<GpuEngine> {
  const engine = await gpuEngine(options);
  if (engine.adapter.software) engine.attempts.forEach(note);
  return engine;
}

export function openEngine(
  args: Arguments,
  backend: Backend,
  options: DeviceOptions,
): Promise<Engine> {
  if (backend === "gpu") return openGpu(options);
  return Promise.resolve(
    backend === "cpu" ? cpuEngine(args.integer("threads", 1, 1024)) : referenceEngine(),
  );
}

import type { Worker } from "node:worker_threads";
import type { Case } from "../case/case.ts";
import { ReferenceSolver } from "../backends/reference/reference-solver.ts";
import type { GpuOptions } from "../backends/webgpu/allocation.ts";
import { openCpuSolver } from "../backends/wasm/open.ts";
import type { AdapterDescription } from "../backends/webgpu/device.ts";
import type { Caller } from "../remote/calls.ts";
import type { DeviceService } from "../remote/page-service.ts";
import type { Solver } from "../dg/solver.ts";
import { hostCores, hostMemory } from "./limits.ts";
import { newHelper } from "./threads/link.ts";

export type SolverChoices = Omit<GpuOptions, "partition" | "memoryLimit">;

/** A place where solvers run: this process, a Chrome, Dawn, or a set of MPI ranks. */
export interface Engine {
  createSolver(problem: Case, choices?: SolverChoices): Promise<Solver>;
  close(): Promise<void>;
}

export const ENGINES = ["auto", "chrome", "dawn"] as const;
export const ADAPTER_KINDS = ["auto", "hardware", "software"] as const;

export interface DeviceOptions {
  readonly engine?: (typeof ENGINES)[number];
  /** A card's number in Dawn's list. */
  readonly device?: number;
  /** The browser's path, or "embedded". */
  readonly chrome?: string;
  readonly adapter?: (typeof ADAPTER_KINDS)[number];
  /** Whether an MPI rank gives up at once where `mayHaveGpu` is false. */
  readonly onlyIfLikely?: boolean;
  /** Holds the device to WebGPU's default limits. */
  readonly defaultLimits?: boolean;
}

export interface GpuEngine extends Engine {
  readonly adapter: AdapterDescription;
  /** The browser's version and path, or Dawn's name. */
  readonly route: string;
  readonly page: Pick<Caller<DeviceService>, "call">;
  /** What was tried first and why it failed, and then what might reach the hardware. */
  readonly attempts: readonly string[];
}

/** This thread and its helpers. By default there are as many as the cores, if the grid can use them. */
export function cpuEngine(threads?: number): Engine {
  const helpers = new Set<Worker>();
  const startHelper = (): Worker => {
    const helper = newHelper().once("exit", () => helpers.delete(helper));
    helpers.add(helper);
    return helper;
  };
  const options = {
    threads,
    cores: hostCores(),
    startHelper,
    memoryLimit: hostMemory(),
  };
  return {
    createSolver: (problem, { slabs } = {}) => openCpuSolver(problem, { ...options, slabs }),
    close: async () => void (await Promise.all([...helpers].map((helper) => helper.terminate()))),
  };
}

/** The plain solver, in this thread. */
export function referenceEngine(): Engine {
  return {
    createSolver: (problem) =>
      Promise.resolve().then(() => new ReferenceSolver(problem, { memoryLimit: hostMemory() })),
    close: () => Promise.resolve(),
  };
}

import { checkDevice } from "../doctor/agreement.ts";
import type { DeviceCheck } from "../doctor/agreement.ts";
import { benchmark } from "../../bench/benchmark.ts";
import type { BenchRow, BenchSetting } from "../../bench/benchmark.ts";
import { describeAdapter, requestDevice } from "../backends/webgpu/device.ts";
import type { AdapterDescription } from "../backends/webgpu/device.ts";
import { GpuSolver } from "../backends/webgpu/gpu-solver.ts";
import { solverService } from "./remote-solver.ts";
import type { SolverService } from "./remote-solver.ts";

/** What harness.html offers the Node process that opened it. */
export interface PageService extends SolverService {
  /** Call first. */
  openDevice(defaultLimits: boolean): Promise<AdapterDescription>;
  benchmark(setting: BenchSetting): Promise<BenchRow>;
  checkDevice(): Promise<DeviceCheck[]>;
}

export function pageService(gpu: GPU | undefined): PageService {
  let device: GPUDevice;
  return {
    ...solverService((problem, options) => GpuSolver.create(device, problem, options)),
    async openDevice(defaultLimits) {
      device = await requestDevice(gpu, defaultLimits);
      return describeAdapter(device);
    },
    benchmark: (setting) => benchmark(device, setting),
    checkDevice: () => checkDevice(device),
  };
}

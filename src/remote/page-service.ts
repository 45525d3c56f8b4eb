import { checkDevice } from "../doctor/agreement.ts";
import type { DeviceCheck } from "../doctor/agreement.ts";
import { measureBandwidth } from "../../bench/bandwidth.ts";
import { benchmark } from "../../bench/benchmark.ts";
import type { BenchRow, BenchSetting } from "../../bench/benchmark.ts";
import { describeAdapter, requestDevice } from "../backends/webgpu/device.ts";
import type { AdapterDescription } from "../backends/webgpu/device.ts";
import { GpuSolver } from "../backends/webgpu/gpu-solver.ts";
import { solverService } from "./remote-solver.ts";
import type { SolverService } from "./remote-solver.ts";

/** What a process with a device offers the one that started it. */
export interface DeviceService extends SolverService {
  benchmark(setting: BenchSetting): Promise<BenchRow>;
  measureBandwidth(): Promise<number>;
  checkDevice(): Promise<DeviceCheck[]>;
}

export function deviceService(device: () => GPUDevice): DeviceService {
  return {
    ...solverService((problem, options) => GpuSolver.create(device(), problem, options)),
    benchmark: (setting) => benchmark(device(), setting),
    measureBandwidth: () => measureBandwidth(device()),
    checkDevice: () => checkDevice(device()),
  };
}

/** That of harness.html. */
export interface PageService extends DeviceService {
  /** Call first. */
  openDevice(defaultLimits: boolean): Promise<AdapterDescription>;
}

export function pageService(gpu: GPU | undefined): PageService {
  let device: GPUDevice;
  return {
    ...deviceService(() => device),
    async openDevice(defaultLimits) {
      device = await requestDevice(gpu, defaultLimits);
      return describeAdapter(device);
    },
  };
}

import { DeviceLostError, XpointError, messageOf } from "../../support/errors.ts";
import { oncePer } from "../../support/memo.ts";

export interface AdapterDescription {
  readonly name: string;
  readonly software: boolean;
}

/** Asks for the fastest adapter, with the largest buffers that it allows. */
export async function requestDevice(
  gpu: GPU | undefined,
  defaultLimits = false,
): Promise<GPUDevice> {
  const adapter = await gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) {
    const cause = gpu ? "WebGPU found no adapter" : "This browser or page has no WebGPU";
    throw new XpointError(
      "device",
      `${cause}. Use a current Chrome or Edge with an up-to-date graphics driver, or the CPU back end.`,
    );
  }
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredLimits: defaultLimits ? {} : { maxBufferSize, maxStorageBufferBindingSize },
    requiredFeatures: adapter.features.has("timestamp-query") ? ["timestamp-query"] : [],
  });
  if ("adapterInfo" in device) return device;
  throw new XpointError(
    "device",
    "This browser's WebGPU is too old to name its adapter. Update the browser.",
  );
}

export function isSoftware(adapterName: string): boolean {
  return /swiftshader|llvmpipe|lavapipe|basic render|warp/i.test(adapterName);
}

/** Whether the `element` schedules suit it. Mesa's software driver has a real optimiser, and does better with a card's. */
export function wantsElements({ name, software }: AdapterDescription): boolean {
  return software && !/llvmpipe|lavapipe/i.test(name);
}

export function describeAdapter(device: GPUDevice): AdapterDescription {
  const { vendor, architecture, description, isFallbackAdapter } = device.adapterInfo;
  const name =
    [vendor, architecture, description && `(${description})`].filter(Boolean).join(" ") ||
    "unnamed adapter";
  return {
    name,
    software: isFallbackAdapter || isSoftware(name),
  };
}

/** Turns a device's loss, and each of its errors, into an exception for whoever waits on it. */
export class DeviceMonitor {
  private readonly device: GPUDevice;
  private readonly waiting = new Set<(error: Error) => void>();
  private lost: DeviceLostError | null = null;

  static readonly of = oncePer((device: GPUDevice): DeviceMonitor => new DeviceMonitor(device));

  private constructor(device: GPUDevice) {
    this.device = device;
    void device.lost.then(({ reason, message }) => {
      const lost = new DeviceLostError(`The GPU device was lost (${message.trim() || reason}).`);
      this.lost = lost;
      for (const reject of this.waiting) reject(lost);
    });
  }

  /** Runs `action` inside error scopes. Resolves to its result if WebGPU has no complaint. */
  checked<T>(action: () => T, outOfMemory?: () => Error): Promise<T> {
    const filters: GPUErrorFilter[] = ["validation", "internal", "out-of-memory"];
    for (const filter of filters) this.device.pushErrorScope(filter);
    const result = new Promise<T>((resolve) => resolve(action()));
    const errors = Promise.all(filters.map(() => this.device.popErrorScope()));
    return this.wait(Promise.all([errors, result])).then(([[memory, ...others], value]) => {
      if (memory && outOfMemory) throw outOfMemory();
      const error = memory ?? others.find(Boolean);
      if (error) throw new XpointError("device", `WebGPU reported an error: ${error.message}`);
      return value;
    });
  }

  /** The promise's result, unless the device is lost first. */
  wait<T>(promise: Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.lost) reject(this.lost);
      this.waiting.add(reject);
      const explain = async (error: unknown): Promise<void> => {
        // A call on a lost device can fail just before the loss itself is announced.
        if (!(error instanceof XpointError)) await new Promise((wake) => setTimeout(wake, 500));
        reject(
          error instanceof XpointError
            ? error
            : new XpointError("device", `WebGPU failed: ${messageOf(error)}`),
        );
      };
      void promise.then(resolve, explain).finally(() => this.waiting.delete(reject));
    });
  }
}

import { DeviceMonitor } from "./device.ts";
import { bindingNumber } from "./kernel.ts";
import type { Resources, Kernel } from "./kernel.ts";
import { StagingPool } from "./staging.ts";

/** Mirrors Params in shaders/grid/bindings.wgsl. */
export interface Params {
  readonly first: number;
  readonly count: number;
  readonly rowElements: number;
  readonly rows: number;
  readonly outerRows: readonly [number, number];
  readonly elementOffset: number;
  readonly scale: readonly number[];
  readonly columns: number;
  readonly tvbTolerance: readonly number[];
  readonly overTexels: number;
}

/** The part of Params that a Runge-Kutta stage sets. */
export interface StageParams {
  readonly step: number;
  readonly toStart: number;
  readonly toSecond: number;
  readonly slope: number;
  readonly ledgerWeight: number;
  readonly stage: number;
  readonly dt: number;
  readonly times: readonly number[];
}

export interface Span {
  readonly buffer: GPUBuffer;
  readonly offset: number;
  readonly size: number;
}

/** Without the times. */
const PARAMS_BYTES = 96;
/** The largest alignment that a device may ask of a uniform's offset. */
const ALIGNMENT = 256;
const BUFFER_BYTES = 2048 * ALIGNMENT;
const MAX_GROUPS = 65535;
export const NO_STAGE: StageParams = {
  step: 0,
  toStart: 0,
  toSecond: 0,
  slope: 0,
  ledgerWeight: 0,
  stage: 0,
  dt: 0,
  times: [],
};

/** Records dispatches and copies, and submits them in order. Any WebGPU error fails a later wait. */
export class Commands {
  readonly device: GPUDevice;
  private readonly monitor: DeviceMonitor;
  private readonly staging: StagingPool;
  private readonly params: GPUBuffer;
  private readonly words = new Uint32Array(BUFFER_BYTES / 4);
  private readonly floats = new Float32Array(this.words.buffer);
  private readonly bindGroups = new Map<string, GPUBindGroup>();
  private readonly ids = new Map<object, number>();
  private encoder: GPUCommandEncoder | null = null;
  private pass: GPUComputePassEncoder | null = null;
  private readonly paramsBytes: number;
  private usedBytes = 0;
  /** Resolves when all that was submitted is done, and rejects for good after an error. */
  private done: Promise<unknown> = Promise.resolve();

  /** `timeCount` is the length of a stage's `times`. */
  constructor(device: GPUDevice, timeCount: number) {
    this.paramsBytes = PARAMS_BYTES + 16 * Math.ceil(timeCount / 4);
    this.device = device;
    this.monitor = DeviceMonitor.of(device);
    this.staging = new StagingPool(device);
    this.params = device.createBuffer({
      size: this.words.byteLength,
      usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
    });
  }

  /** Covers `params.count` elements, or takes its workgroup counts from `indirect`. */
  dispatch(
    kernel: Kernel,
    resources: Resources,
    params: Params,
    stage = NO_STAGE,
    indirect?: GPUBuffer,
  ): void {
    const stride = ALIGNMENT * Math.ceil(this.paramsBytes / ALIGNMENT);
    if (this.usedBytes + stride > BUFFER_BYTES) void this.submit();
    const offset = this.usedBytes;
    this.usedBytes += stride;
    const { first, count, rowElements, rows, outerRows, elementOffset } = params;
    const { toStart, toSecond, slope, dt, ledgerWeight } = stage;
    const at = offset / 4;
    this.words.set([first, count, rowElements, rows, ...outerRows, elementOffset, stage.step], at);
    this.floats.set(params.scale, at + 8);
    this.words[at + 11] = params.columns;
    this.floats.set(params.tvbTolerance, at + 12);
    this.words[at + 15] = stage.stage;
    this.floats.set([toStart, toSecond, slope, dt, params.overTexels, ledgerWeight], at + 16);
    this.floats.set(stage.times, at + PARAMS_BYTES / 4);

    const pass = (this.pass ??= this.outsidePass().beginComputePass());
    pass.setPipeline(kernel.pipeline);
    pass.setBindGroup(0, this.bindGroup(kernel, resources), [offset]);
    if (indirect) {
      pass.dispatchWorkgroupsIndirect(indirect, 0);
      return;
    }
    const groups = Math.ceil(count / kernel.elementsPerGroup);
    const folds = Math.ceil(groups / MAX_GROUPS);
    pass.dispatchWorkgroups(Math.ceil(groups / folds), folds);
  }

  copy(from: Span, to: GPUBuffer, offset: number): void {
    this.outsidePass().copyBufferToBuffer(from.buffer, from.offset, to, offset, from.size);
  }

  clear({ buffer, offset, size }: Span): void {
    this.outsidePass().clearBuffer(buffer, offset, size);
  }

  /** Writes after everything recorded so far. */
  write(buffer: GPUBuffer, offset: number, values: Float32Array): void {
    if (this.encoder) void this.submit();
    this.track(() =>
      this.device.queue.writeBuffer(
        buffer,
        offset,
        values.buffer,
        values.byteOffset,
        values.byteLength,
      ),
    );
  }

  /** Submits at once, and resolves to the spans' bytes, one after another. */
  read(spans: readonly Span[]): Promise<ArrayBuffer> {
    return this.readWith(spans, (bytes) => bytes.slice(0));
  }

  /** Like `read`, but with no copy: the bytes last only until `convert` returns. */
  async readWith<T>(spans: readonly Span[], convert: (bytes: ArrayBuffer) => T): Promise<T> {
    const size = spans.reduce((sum, span) => sum + span.size, 0);
    const staging = this.staging.take(size);
    spans.reduce((offset, span) => {
      this.copy(span, staging, offset);
      return offset + span.size;
    }, 0);
    try {
      await Promise.all([
        this.submit(),
        this.monitor.wait(staging.mapAsync(GPUMapMode.READ, 0, size)),
      ]);
      return convert(staging.getMappedRange(0, size));
    } finally {
      this.staging.giveBack(staging);
    }
  }

  /** Resolves when the device has finished all work so far. */
  submit(): Promise<unknown> {
    const { queue } = this.device;
    const encoder = this.outsidePass();
    const bytes = this.usedBytes;
    this.encoder = null;
    this.usedBytes = 0;
    this.track(() => {
      if (bytes > 0) queue.writeBuffer(this.params, 0, this.words.buffer, 0, bytes);
      queue.submit([encoder.finish()]);
      return queue.onSubmittedWorkDone();
    });
    return this.done;
  }

  /** The encoder, with no pass open. */
  outsidePass(): GPUCommandEncoder {
    this.pass?.end();
    this.pass = null;
    return (this.encoder ??= this.device.createCommandEncoder());
  }

  dispose(): void {
    this.params.destroy();
    this.staging.destroy();
  }

  private track(action: () => unknown): void {
    this.done = Promise.all([this.done, this.monitor.checked(action)]).then(() => undefined);
    // Whoever waits next sees the error.
    this.done.catch(() => undefined);
  }

  private bindGroup(kernel: Kernel, resources: Resources): GPUBindGroup {
    const bound = kernel.bindings.map(
      (name) => resources[name] as GPUBuffer | GPUTextureView | GPUSampler,
    );
    const key = [kernel, ...bound].map((object) => this.idOf(object)).join();
    if (!this.bindGroups.has(key)) {
      const entries = [
        { binding: 0, resource: { buffer: this.params, size: this.paramsBytes } },
        ...kernel.bindings.map((name, i) => ({
          binding: bindingNumber(name),
          resource: "size" in bound[i] ? { buffer: bound[i] } : bound[i],
        })),
      ];
      this.track(() =>
        this.bindGroups.set(key, this.device.createBindGroup({ layout: kernel.layout, entries })),
      );
    }
    return this.bindGroups.get(key) as GPUBindGroup;
  }

  private idOf(object: object): number {
    if (!this.ids.has(object)) this.ids.set(object, this.ids.size);
    return this.ids.get(object) as number;
  }
}

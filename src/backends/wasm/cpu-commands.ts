import type { Nodes } from "../../physics/layout.ts";
import { Recent, oncePer } from "../../support/memo.ts";
import { NO_STAGE, paramsBytes, writeParams } from "../kernels/params.ts";
import type { Params } from "../kernels/params.ts";
import type { DeviceBuffer, KernelSpec, Processor, Resources, Span } from "../kernels/processor.ts";
import { STATUS } from "../kernels/reductions.ts";
import { WORKGROUP } from "../kernels/specs.ts";
import { compileWork } from "./compiler/compile.ts";
import type { Compiled } from "./compiler/compile.ts";
import type { Heap, HeapBuffer } from "./heap.ts";
import type { Team } from "./team.ts";

/** What a heap holds beside its slab: each as an address, and the step from one thread to the next. */
interface Workplace {
  readonly params: readonly number[];
  readonly status: readonly number[];
  readonly statuses: readonly Float64Array[];
  readonly taskOf: (kernel: KernelSpec) => { task: number; scratch: readonly number[] };
}

const cache = new Recent<Compiled>(64);

function compiled({ code, bindings }: KernelSpec): Compiled {
  return cache.get(code, () => compileWork(code, ["params", ...bindings]));
}

function numbersOf({ buffer, offset, size }: Span): Float64Array {
  const { heap, address } = buffer as HeapBuffer;
  return heap.numbers.subarray(address / 8 + offset / 4, address / 8 + (offset + size) / 4);
}

/** Does each command at once, on all of a team's threads. */
export class CpuCommands implements Processor {
  private readonly team: Team;
  private readonly params: Float64Array;
  private readonly workplaces = new Map<Heap, Workplace>();
  /** The start of a Status. Once it is set, no kernel that could fail runs again. */
  private failure: Float64Array | null = null;

  constructor(team: Team, timeCount: number) {
    this.team = team;
    this.params = new Float64Array(paramsBytes(timeCount) / 4);
  }

  /** A kernel that has not been through this is compiled at its first dispatch. */
  compile(spec: KernelSpec): Promise<KernelSpec> {
    return Promise.resolve().then(() => compiled(spec) && spec);
  }

  dispatch(kernel: KernelSpec, resources: Resources, params: Params, stage = NO_STAGE): void {
    const mayFail = kernel.bindings.includes("status");
    if (mayFail && this.failure) return;
    const buffers = kernel.bindings.map((name) => resources[name] as HeapBuffer | undefined);
    const { heap } = buffers.find(Boolean) as HeapBuffer;
    const place = this.workplaces.get(heap) ?? this.newWorkplace(heap);
    const { task, scratch } = place.taskOf(kernel);
    const items = Math.round(WORKGROUP / kernel.elementsPerGroup);
    const addresses = buffers.map((buffer) => (buffer ? [buffer.address, 0] : place.status));
    writeParams(this.params, this.params, 0, params, stage);
    heap.numbers.set(this.params, place.params[0] / 8);
    this.team.run(task, params.first * items, (params.first + params.count) * items, [
      scratch,
      place.params,
      ...addresses,
    ]);
    // Each thread's elements ascend, so the lowest of their first failures is what one thread would find.
    for (const status of mayFail ? place.statuses : []) {
      if (status[0] && !(this.failure && this.failure[2] < status[2]))
        this.failure = status.slice(0, STATUS.rates);
    }
  }

  copy(from: Span, to: DeviceBuffer, offset: number): void {
    this.write(to, offset, numbersOf(from));
  }

  clear(span: Span): void {
    numbersOf(span).fill(0);
  }

  write(buffer: DeviceBuffer, offset: number, values: Nodes): void {
    numbersOf({ buffer, offset, size: 4 * values.length }).set(values);
  }

  read(spans: readonly Span[]): Promise<ArrayBuffer> {
    const numbers = new Float64Array(spans.reduce((sum, { size }) => sum + size / 4, 0));
    spans.reduce((at, span) => (numbers.set(numbersOf(span), at), at + span.size / 4), 0);
    return Promise.resolve(numbers.buffer);
  }

  readWith<T>(spans: readonly Span[], convert: (bytes: ArrayBuffer) => T): Promise<T> {
    return this.read(spans).then(convert);
  }

  takeStatus(): Promise<Float64Array> {
    const all = new Float64Array(STATUS.length);
    all.set(this.failure ?? []);
    for (const status of [...this.workplaces.values()].flatMap(({ statuses }) => statuses)) {
      for (let i = STATUS.rates; i < STATUS.length; i++)
        all[i] = i < STATUS.counts ? Math.max(all[i], status[i]) : all[i] + status[i];
      status.fill(0);
    }
    return Promise.resolve(all);
  }

  forgetFailure(): void {
    this.failure = null;
  }

  submit(): Promise<void> {
    return Promise.resolve();
  }

  dispose(): void {
    this.team.dismiss();
  }

  private newWorkplace(heap: Heap): Workplace {
    const { team } = this;
    const [address, step] = heap.allocate(8 * STATUS.length, team.size);
    const place = {
      params: [heap.allocate(this.params.byteLength)[0], 0],
      status: [address, step],
      statuses: Array.from(
        { length: team.size },
        (_, i) => new Float64Array(heap.memory.buffer, address + i * step, STATUS.length),
      ),
      taskOf: oncePer((kernel: KernelSpec) => {
        const { module, scratchBytes } = compiled(kernel);
        return {
          task: team.learn(module, heap.memory),
          scratch: heap.allocate(scratchBytes, team.size),
        };
      }),
    };
    this.workplaces.set(heap, place);
    return place;
  }
}

import type { DeviceBuffer } from "../kernels/processor.ts";
import { MOST_PAGES } from "./compiler/encode.ts";

const PAGE_BYTES = 65536;
/** Two cache lines, so that no two threads write to one. */
const ALIGNMENT = 128;

export interface HeapBuffer extends DeviceBuffer {
  readonly heap: Heap;
  readonly address: number;
}

/** One WebAssembly memory, which holds up to 4 GiB. Each slab has its own. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  /** All of it, until the next allocation. */
  numbers = new Float64Array(this.memory.buffer);
  /** The first page stays free, since an idle lane may read a little before a buffer. */
  private used = PAGE_BYTES;

  /** `count` blocks of so many bytes: the address of the first, and the step to the next. */
  allocate(bytes: number, count = 1): [address: number, step: number] {
    const [address, step] = [this.used, ALIGNMENT * Math.ceil(bytes / ALIGNMENT)];
    this.used += count * step;
    // So does the last page.
    const lacking = Math.ceil((this.used - this.numbers.byteLength) / PAGE_BYTES) + 1;
    if (lacking > 0) this.memory.grow(lacking);
    this.numbers = new Float64Array(this.memory.buffer);
    return [address, step];
  }

  readonly createBuffer = (_: string, size: number): HeapBuffer => ({
    heap: this,
    address: this.allocate(2 * size)[0],
    size,
    destroy() {},
  });
}

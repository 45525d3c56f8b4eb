/** Larger buffers are rare, and would hold on to much memory. */
const LARGEST_KEPT = 1 << 23;
const MOST_KEPT = 8;

/** Buffers through which the host reads. Making and mapping a new one costs more than its copy. */
export class StagingPool {
  private readonly device: GPUDevice;
  private readonly idle: GPUBuffer[] = [];

  constructor(device: GPUDevice) {
    this.device = device;
  }

  /** An unmapped buffer of at least this size. */
  take(size: number): GPUBuffer {
    const at = this.idle.findIndex((buffer) => buffer.size >= size && buffer.size <= 2 * size);
    if (at >= 0) return this.idle.splice(at, 1)[0];
    const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
    return this.device.createBuffer({ label: "staging", size, usage });
  }

  giveBack(buffer: GPUBuffer): void {
    if (buffer.size > LARGEST_KEPT) return buffer.destroy();
    buffer.unmap();
    if (this.idle.push(buffer) > MOST_KEPT) this.idle.shift()?.destroy();
  }

  destroy(): void {
    for (const buffer of this.idle.splice(0)) buffer.destroy();
  }
}

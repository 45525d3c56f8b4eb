import type { Commands } from "./commands.ts";
import type { Resources } from "../kernels/processor.ts";
import { MIRROR_WIDTH } from "../kernels/source/shader-source.ts";

const TEXEL_BYTES = 16;
const LINE_BYTES = MIRROR_WIDTH * TEXEL_BYTES;

/** Of a mirror that holds a register of so many bytes. */
export function mirrorTexels(bytes: number): number {
  return Math.ceil(bytes / LINE_BYTES) * MIRROR_WIDTH;
}

interface Mirror {
  readonly texture: GPUTexture;
  readonly view: GPUTextureView;
  holds: GPUBuffer | null;
}

/**
 * Texture copies of the registers that a stage, a probe or the history reads. SwiftShader inlines
 * some 300 instructions for each vec4f that it loads from a buffer, but calls one shared routine to
 * sample a texel, so the element schedule is faster with the copy than without.
 */
export class Mirrors {
  readonly bytes: number;
  private readonly nearest: GPUSampler;
  private readonly mirrors: Mirror[];

  /** One set serves every slab in turn. `bytes` is the largest register's size. */
  constructor(device: GPUDevice, count: number, bytes: number) {
    const lines = mirrorTexels(bytes) / MIRROR_WIDTH;
    this.bytes = count * lines * LINE_BYTES;
    this.nearest = device.createSampler();
    this.mirrors = Array.from({ length: count }, () => {
      const texture = device.createTexture({
        size: [MIRROR_WIDTH, lines],
        format: "rgba32float",
        usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
      });
      return { texture, view: texture.createView(), holds: null };
    });
  }

  /**
   * The input is always copied. The others were inputs earlier in the step, and may still be held.
   * An empty stage gives no `commands`, and nothing is copied.
   */
  reflect(commands: Commands | null, input: GPUBuffer, start = input, second = input): Resources {
    const needed = [input, start, second];
    for (const mirror of this.mirrors) if (mirror.holds === input) mirror.holds = null;
    const [inputMirror, startMirror, secondMirror] = needed.map((buffer) => {
      const held = this.mirrors.find(({ holds }) => holds === buffer);
      if (held) return held.view;
      const free = this.mirrors.findLast(
        ({ holds }) => !holds || !needed.includes(holds),
      ) as Mirror;
      if (commands) copyToTexture(commands.outsidePass(), buffer, free.texture);
      free.holds = buffer;
      return free.view;
    });
    return { inputMirror, startMirror, secondMirror, nearest: this.nearest };
  }

  destroy(): void {
    for (const { texture } of this.mirrors) texture.destroy();
  }
}

function copyToTexture(encoder: GPUCommandEncoder, buffer: GPUBuffer, texture: GPUTexture): void {
  const lines = Math.floor(buffer.size / LINE_BYTES);
  const rest = (buffer.size % LINE_BYTES) / TEXEL_BYTES;
  if (lines > 0)
    encoder.copyBufferToTexture({ buffer, bytesPerRow: LINE_BYTES }, { texture }, [
      MIRROR_WIDTH,
      lines,
    ]);
  if (rest > 0)
    encoder.copyBufferToTexture(
      { buffer, offset: lines * LINE_BYTES },
      { texture, origin: [0, lines] },
      [rest, 1],
    );
}

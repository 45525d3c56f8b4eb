import draw from "../../shaders/view/draw.wgsl";
import { DeviceMonitor } from "../gpu/device.ts";
import { compileModule } from "../gpu/kernel.ts";
import { expand } from "../gpu/template.ts";
import { FIELD_LINES, PALETTE_SIZE, isPale, palette } from "../plot/colour.ts";
import type { ColourScale, Extremes, Range } from "../plot/colour.ts";
import type { Grid } from "../scheme/grid.ts";
import type { FieldTables } from "./field-tables.ts";

export interface Frame {
  /** The two axes that are shown, and what is in view along them. */
  readonly axes: readonly number[];
  readonly window: readonly Range[];
  readonly scale: ColourScale;
  /** What 1 in the table of values stands for on the scale. */
  readonly unit: number;
  readonly signed: boolean;
  /** Null draws no field lines. */
  readonly flux: Extremes | null;
}

export type Painter = (frame: Frame) => Promise<unknown>;

/** Draws the tables to a canvas. The result resolves when the frame is done. */
export async function fieldPainter(
  device: GPUDevice,
  canvas: HTMLCanvasElement,
  grid: Grid,
  tables: FieldTables,
): Promise<Painter> {
  const monitor = DeviceMonitor.of(device);
  const format = navigator.gpu.getPreferredCanvasFormat();
  const context = canvas.getContext("webgpu") as GPUCanvasContext;
  context.configure({ device, format });
  const module = await compileModule(device, "draw", expand(draw, { ORDER: grid.order }));
  const pipeline = await monitor.wait(
    device.createRenderPipelineAsync({
      layout: "auto",
      vertex: { module },
      fragment: { module, targets: [{ format }] },
    }),
  );
  const view = device.createBuffer({
    size: 64,
    usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
  });
  const colours = device.createBuffer({
    size: 4 * PALETTE_SIZE,
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
  });
  const places = device.createBuffer({
    size: 16 * device.limits.maxTextureDimension2D,
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
  });
  const bindGroup = device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: [view, tables.values, tables.flux, colours, places].map((buffer, binding) => ({
      binding,
      resource: { buffer },
    })),
  });

  return (frame) =>
    monitor.checked(() => {
      const pixels = [canvas.width, canvas.height];
      device.queue.writeBuffer(view, 0, viewUniform(grid, pixels, frame));
      device.queue.writeBuffer(places, 0, pixelPlaces(grid, pixels, frame));
      device.queue.writeBuffer(colours, 0, palette(frame.scale.colours));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginRenderPass({
        colorAttachments: [
          { view: context.getCurrentTexture().createView(), loadOp: "clear", storeOp: "store" },
        ],
      });
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      pass.draw(3);
      pass.end();
      device.queue.submit([encoder.finish()]);
      return device.queue.onSubmittedWorkDone();
    });
}

function pixelPlaces(
  grid: Grid,
  pixels: readonly number[],
  { axes, window }: Frame,
): Float32Array<ArrayBuffer> {
  const places = window.flatMap(({ low, high }, i) =>
    Array.from({ length: pixels[i] }, (_, pixel) =>
      grid.locate(axes[i], low + ((high - low) * (pixel + 0.5)) / pixels[i]),
    ),
  );
  return Float32Array.from(places.flatMap(({ cell, xi }) => [cell, xi]));
}

/** Mirrors View in shaders/view/draw.wgsl. */
function viewUniform(
  grid: Grid,
  pixels: readonly number[],
  { axes, scale, unit, signed, flux }: Frame,
): Float32Array<ArrayBuffer> {
  const [least, most] = flux ?? [0, 0];
  const uniform = new Float32Array(16);
  uniform.set([
    ...pixels,
    ...axes.map((axis) => grid.axes[axis].cells),
    ...[scale.low, scale.high].map((end) => (scale.log ? Math.log(end / unit) : end / unit)),
    ...[least, most > least ? FIELD_LINES / (most - least) : 0],
    ...[isPale(scale) ? 0.16 : 1, scale.log ? (signed ? 2 : 1) : 0],
  ]);
  uniform.set(grid.basis.nodes, 12);
  return uniform;
}

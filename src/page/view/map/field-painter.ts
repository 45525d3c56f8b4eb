import draw from "../../../../shaders/view/draw.wgsl";
import { DeviceMonitor } from "../../../backends/webgpu/device.ts";
import { compileModule } from "../../../backends/webgpu/kernel.ts";
import { expand } from "../../../backends/kernels/source/template.ts";
import { FIELD_LINES, PALETTE_SIZE, isPale, palette } from "../../../plot/colour.ts";
import type { ColourScale, Range } from "../../../plot/colour.ts";
import { drawMap } from "../../../plot/map-plot.ts";
import { centres } from "../../../plot/samples.ts";
import type { FieldName } from "../../../dg/fields.ts";
import type { Grid } from "../../../dg/grid.ts";
import { sheetOn } from "../sheet.ts";
import { mapOf } from "../still.ts";
import type { Still, Table } from "../still.ts";

/** One field of a still that has it. */
export interface Frame {
  readonly still: Still;
  readonly name: FieldName;
  readonly window: readonly Range[];
  readonly scale: ColourScale;
  readonly lines: boolean;
}

export interface Painter {
  /** Resolves when the frame is done. */
  paint(frame: Frame): Promise<unknown>;
  destroy(): void;
}

/** Where there is no GPU. */
export function hostPainter(canvas: HTMLCanvasElement): Painter {
  const sheet = sheetOn(canvas.getContext("2d") as CanvasRenderingContext2D);
  return {
    paint({ still, name, window, scale, lines }) {
      const { width, height } = canvas;
      drawMap(
        sheet,
        { left: 0, top: 0, width, height },
        mapOf(still, name, window, [width, height], lines),
        scale,
      );
      return Promise.resolve();
    },
    destroy: () => undefined,
  };
}

/** Evaluates each cell's polynomial at each pixel, on the GPU. */
export async function devicePainter(
  device: GPUDevice,
  canvas: HTMLCanvasElement,
  grid: Grid,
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
  const { UNIFORM, STORAGE, COPY_DST } = GPUBufferUsage;
  const [most, next] = grid.axes.map(({ cells }) => cells * grid.order).sort((a, b) => b - a);
  const sizes = [
    64,
    4 * most * next,
    4 * most * next,
    4 * PALETTE_SIZE,
    16 * device.limits.maxTextureDimension2D,
  ];
  const buffers = sizes.map((size, i) =>
    device.createBuffer({ size, usage: COPY_DST | (i === 0 ? UNIFORM : STORAGE) }),
  );
  const bindGroup = device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: buffers.map((buffer, binding) => ({ binding, resource: { buffer } })),
  });
  const held: unknown[] = [];

  const paint = (frame: Frame): Promise<unknown> =>
    monitor.checked(() => {
      const pixels = [canvas.width, canvas.height];
      const table = frame.still.tables.get(frame.name) as Table;
      const flux = frame.lines ? frame.still.tables.get("flux_function") : undefined;
      const contents = [
        viewUniform(pixels, frame, table, flux),
        table.values,
        flux?.values,
        palette(frame.scale.colours),
        pixelPlaces(pixels, frame),
      ];
      contents.forEach((content, i) => {
        if (content && content !== held[i]) device.queue.writeBuffer(buffers[i], 0, content);
        held[i] = content;
      });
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
  return { paint, destroy: () => buffers.forEach((buffer) => buffer.destroy()) };
}

function pixelPlaces(
  pixels: readonly number[],
  { still, window }: Frame,
): Float32Array<ArrayBuffer> {
  const places = window.flatMap((range, i) =>
    centres(range, pixels[i]).map((position) => still.grid.locate(i, position)),
  );
  return Float32Array.from(places.flatMap(({ cell, xi }) => [cell, xi]));
}

/** Mirrors View in shaders/view/draw.wgsl. */
function viewUniform(
  pixels: readonly number[],
  { still: { grid }, scale }: Frame,
  { unit, extremes }: Table,
  flux?: Table,
): Float32Array<ArrayBuffer> {
  const [least, most] = flux?.extremes.map((value) => value / flux.unit) ?? [0, 0];
  const uniform = new Float32Array(16);
  uniform.set([
    ...pixels,
    ...grid.axes.map(({ cells }) => cells),
    ...[scale.low, scale.high].map((end) => (scale.log ? Math.log(end / unit) : end / unit)),
    ...[least, most > least ? FIELD_LINES / (most - least) : 0],
    ...[isPale(scale) ? 0.16 : 1, scale.log ? (extremes[0] < 0 ? 2 : 1) : 0],
  ]);
  uniform.set(grid.basis.nodes, 12);
  return uniform;
}

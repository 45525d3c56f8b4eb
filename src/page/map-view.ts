import { drawAxes, drawColourBar } from "../plot/axes.ts";
import type { Box } from "../plot/axes.ts";
import { colourScale } from "../plot/colour.ts";
import { mapShape } from "../plot/map-plot.ts";
import { Resampler } from "../output/resample.ts";
import { mapAxes } from "../output/slice.ts";
import type { Slice } from "../output/slice.ts";
import { fieldTerms } from "../case/diagnostics.ts";
import { valuesAt } from "../run/own-columns.ts";
import type { Band } from "../scheme/solver.ts";
import { short } from "../run/format.ts";
import { inputError } from "../scheme/errors.ts";
import { hasFormula, isSigned } from "../scheme/fields.ts";
import type { FieldName } from "../scheme/fields.ts";
import { AXIS_NAMES } from "../scheme/grid.ts";
import { canvas, part, setText } from "./dom.ts";
import { fieldPainter } from "./field-painter.ts";
import type { Frame } from "./field-painter.ts";
import { FieldTables } from "./field-tables.ts";
import type { Session } from "./session.ts";
import { coalesce } from "./view.ts";
import type { View } from "./view.ts";
import { Zoom } from "./zoom.ts";

const MARGIN = { left: 52, right: 82, top: 10, bottom: 42 };
const UNBROKEN_EQUALS = "\u00a0=\u00a0";
const ALWAYS_READ: readonly FieldName[] = ["rho_total", "p_total", "b_magnitude", "jz"];

/** A 2D field or a slice of a 3D one, drawn from the GPU's own buffers, with axes, a colour bar and a readout. */
export async function mapView(session: Session, onError: (error: unknown) => void): Promise<View> {
  const { device, solver } = session;
  const { problem, grid } = session.run;
  if (FieldTables.bytes(grid) / 2 > device.limits.maxStorageBufferBindingSize) {
    throw inputError(
      "This grid is too large for this GPU to draw. Use fewer cells, or run it from the command line.",
    );
  }
  const tables = new FieldTables(device, problem, solver);
  const paint = await fieldPainter(device, canvas("map"), grid, tables);
  const life = new AbortController();
  let shown: (Omit<Frame, "window"> & { field: FieldName; slice: Slice | null }) | null = null;
  let pointed = false;

  const redraw = coalesce(async () => {
    if (!shown || life.signal.aborted) return;
    const domain = shown.axes.map((axis) => grid.axes[axis]);
    const window = zoom.window(domain);
    const box = layOut(mapShape(domain), solver.info.softwareAdapter ? 1 : devicePixelRatio);
    const pen = clearedPen();
    drawAxes(pen, box, window[0], window[1], [
      AXIS_NAMES[shown.axes[0]],
      AXIS_NAMES[shown.axes[1]],
    ]);
    drawColourBar(pen, { ...box, left: box.left + box.width + 10, width: 12 }, shown.scale);
    await Promise.all([paint({ ...shown, window }), readOut()]);
  });

  const readOut = coalesce(async () => {
    if (!shown || !pointed || life.signal.aborted) return;
    const { axes, slice } = shown;
    const inPlane = zoom.point(axes.map((axis) => grid.axes[axis]));
    const position = slice ? inPlane.toSpliced(slice.axis, 0, slice.position) : inPlane;
    const last = grid.dimensions - 1;
    const row = { first: grid.locate(last, position[last]).cell, count: 1 };
    const names = [...new Set([shown.field, ...ALWAYS_READ])];
    const evaluated = names.filter(hasFormula);
    const band = solver.read(row);
    const readRow = (first: number): Promise<Band> =>
      first === row.first ? band : solver.read({ first, count: 1 });
    const found = await valuesAt(
      problem,
      fieldTerms(problem, evaluated),
      readRow,
      position,
      session.run.clock.t,
    );
    const special = async (name: FieldName): Promise<number> => {
      const cells = position
        .slice(0, last)
        .map((value, axis) => grid.locate(axis, value).cell * grid.elementStride(axis));
      if (name === "limiter") return (await band).activity[cells.reduce((a, b) => a + b)];
      const resampler = new Resampler(
        grid,
        position.map((value) => [value]),
      );
      return resampler.sample(name, row, await tables.fluxOnRow(row.first)).values[0];
    };
    if (!hasFormula(names[0])) found.unshift(await special(names[0]));
    const values = names.map((name, i) => `${name} = ${short(found[i])}`);
    setText(
      "readout",
      [...position.map((value, axis) => `${AXIS_NAMES[axis]} = ${short(value)}`), ...values]
        .join("   ")
        .replaceAll(" = ", UNBROKEN_EQUALS),
    );
  });

  const report = (error: unknown): void => (life.signal.aborted ? undefined : onError(error));
  const point = (update: () => Promise<void>) => (): void => {
    pointed = true;
    update().catch(report);
  };
  const zoom = new Zoom(point(redraw), point(readOut), life.signal);
  const resizes = new ResizeObserver(() => void redraw().catch(report));
  resizes.observe(part("stage"));
  setText("readout", "Point at the map for values. Scroll to zoom, and drag to pan.");

  return {
    async show({ field, log, lines, slice }) {
      const extremes = await tables.update(field, slice, session.run.clock.t);
      shown = {
        field,
        slice,
        axes: mapAxes(slice),
        scale: colourScale(field, extremes.values, log),
        unit: extremes.unit,
        signed: isSigned(field),
        flux: lines && !slice ? extremes.flux : null,
      };
      canvas("map").setAttribute(
        "aria-label",
        `Map of ${field}, from ${extremes.values.map((value) => short(value)).join(" to ")}. Arrow keys pan; plus, minus and 0 zoom.`,
      );
      await redraw();
    },
    dispose() {
      life.abort();
      resizes.disconnect();
      tables.destroy();
    },
  };
}

/** Centres the largest map of the given shape on the stage. */
function layOut([across, up]: number[], density: number): Box {
  const stage = part("stage");
  const room = [
    stage.clientWidth - MARGIN.left - MARGIN.right,
    stage.clientHeight - MARGIN.top - MARGIN.bottom,
  ];
  const size = Math.max(Math.min(room[0] / across, room[1] / up), 20);
  const [width, height] = [Math.floor(size * across), Math.floor(size * up)];
  const box = {
    left: MARGIN.left + ((room[0] - width) >> 1),
    top: MARGIN.top + ((room[1] - height) >> 1),
    width,
    height,
  };
  const map = canvas("map");
  Object.assign(
    map.style,
    Object.fromEntries(Object.entries(box).map(([side, pixels]) => [side, `${pixels}px`])),
  );
  resize(map, width * density, height * density);
  return box;
}

function clearedPen(): CanvasRenderingContext2D {
  const { clientWidth, clientHeight } = part("stage");
  resize(canvas("axes"), clientWidth * devicePixelRatio, clientHeight * devicePixelRatio);
  // Drawn on the CPU, so that the axes take nothing from the solver's GPU.
  const pen = canvas("axes").getContext("2d", {
    willReadFrequently: true,
  }) as CanvasRenderingContext2D;
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

function resize(target: HTMLCanvasElement, width: number, height: number): void {
  if (target.width !== Math.round(width)) target.width = Math.round(width);
  if (target.height !== Math.round(height)) target.height = Math.round(height);
}

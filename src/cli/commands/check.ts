import { describeCells, gridOf } from "../../case/case.ts";
import { cpuBytes } from "../../cpu/cpu-solver.ts";
import { gpuBytes } from "../../gpu/slabs.ts";
import { SPECIES_NAMES } from "../../physics/layout.ts";
import { warningsBefore } from "../../run/advice.ts";
import { forecast } from "../../run/forecast.ts";
import { short, table } from "../../run/format.ts";
import { AXIS_NAMES } from "../../scheme/grid.ts";
import type { Grid } from "../../scheme/grid.ts";
import { formatBytes } from "../../scheme/memory.ts";
import type { Command } from "../command.ts";
import { CASE_FLAGS, loadCase } from "../shared-flags.ts";
import { warn } from "../terminal.ts";

export const check: Command = {
  summary: "Validate a case, and print its resolution, time step, memory and step count",
  argument: "<case | file.toml>",
  flags: CASE_FLAGS,
  example: "xpoint check gem --cells 512x256",
  async run(args) {
    const { problem } = await loadCase(args);
    const warnings = warningsBefore(problem, "gpu");
    const { cellsPerSkinDepth, implicit, step, waveStep, sourceStep, steps } = forecast(problem);
    warnings.forEach(warn);
    const grid = gridOf(problem);
    const bySources = step < waveStep;
    const [gpu, cpu] = [
      gpuBytes(problem, grid.rows, implicit),
      cpuBytes(grid, grid.rows, implicit),
    ];
    const skin = SPECIES_NAMES.map(
      (name, s) =>
        [name, Number.isFinite(cellsPerSkinDepth[s]) ? cellsPerSkinDepth[s] : null] as const,
    );
    const other = bySources
      ? `the waves would allow ${short(waveStep, 3)}`
      : sourceStep < Infinity
        ? `explicit sources would allow ${short(sourceStep, 3)}`
        : "there are no sources";
    const widths = grid.axes.map((_, axis) => cellWidths(grid, axis));
    const json = {
      title: problem.title,
      cells: problem.axes.map((axis) => axis.cells),
      order: problem.order,
      nodes: grid.nodeCount,
      cell_widths: Object.fromEntries(widths.map((entry, axis) => [AXIS_NAMES[axis], entry])),
      cells_per_skin_depth: Object.fromEntries(skin),
      sources: implicit ? "implicit" : "explicit",
      time_step: step,
      time_step_set_by: bySources ? "sources" : "waves",
      steps,
      gpu_bytes: gpu,
      cpu_bytes: cpu,
      warnings,
    };
    const text = table([
      ["Valid case", problem.title],
      ["Grid", `${describeCells(problem)} cells, order ${problem.order}, ${grid.nodeCount} nodes`],
      ...widths.flatMap(({ narrowest, widest, neighbour_ratio }, axis) =>
        grid.axes[axis].faces
          ? [
              [
                `Cells along ${AXIS_NAMES[axis]}`,
                `${short(narrowest, 3)} to ${short(widest, 3)} wide, and up to ${short(neighbour_ratio, 3)} times a neighbour`,
              ],
            ]
          : [],
      ),
      [
        "Cells a skin depth",
        skin
          .map(([name, cells]) => `${name} ${cells === null ? "neutral" : short(cells, 3)}`)
          .join(", "),
      ],
      [
        "Sources",
        implicit
          ? "implicit: oscillations faster than a step are damped"
          : "explicit: oscillations are resolved",
      ],
      ["Time step", `${short(json.time_step, 3)}, set by the ${json.time_step_set_by} (${other})`],
      ["Steps", `${steps} to t = ${short(problem.end, 6)}, if the time step stays`],
      ["Memory", `${formatBytes(gpu)} on the GPU, ${formatBytes(cpu)} on the CPU`],
    ]);
    return { json, text };
  },
};

function cellWidths(
  grid: Grid,
  axis: number,
): Record<"narrowest" | "widest" | "neighbour_ratio", number> {
  const { cells, boundary, faces } = grid.axes[axis];
  let ratio = 1;
  for (let cell = boundary[0] === "periodic" ? 0 : 1; faces && cell < cells; cell++) {
    const step = grid.width(axis, cell) / grid.width(axis, cell - 1);
    ratio = Math.max(ratio, step, 1 / step);
  }
  return { ...grid.widthRange(axis), neighbour_ratio: ratio };
}

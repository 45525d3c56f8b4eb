import type { Case } from "../src/case/case.ts";
import { PAPER_SCHEME } from "../src/case/reading/scheme.ts";
import type { Engine } from "../src/host/engine.ts";
import { figure } from "../src/plot/figure/figure.ts";
import { symbolOf } from "../src/plot/symbols.ts";
import { CURVE_COLOURS, linePanel } from "../src/plot/line-plot.ts";
import type { Curve } from "../src/plot/line-plot.ts";
import { fieldsPicture, liveFields } from "../src/plot/pictures.ts";
import { exactErrors } from "../src/run/measure/exact.ts";
import type { ErrorNorms } from "../src/run/measure/exact.ts";
import { ORDERS } from "../src/dg/lobatto.ts";
import { COMPILED } from "./lab.ts";
import type { Compiled, Lab } from "./lab.ts";
import { finish, relativeError } from "./measures.ts";
import { builtIn, obliqueWave } from "./problems.ts";
import { PAPER_TABLES } from "./references.ts";

export function errorsOf(engine: Engine, problem: Case): Promise<Record<string, ErrorNorms>> {
  return finish(engine, problem, (run) => exactErrors(problem, run.solver, problem.end));
}

export async function tables(lab: Lab): Promise<void> {
  const panels = [];
  // Two of the tables come from the same runs.
  const known = new Map<string, Record<string, ErrorNorms>>();
  const errorsOn = async (
    backend: Compiled,
    problem: Case,
  ): Promise<Record<string, ErrorNorms>> => {
    const errors =
      known.get(backend + problem.toml) ?? (await errorsOf(lab.engines[backend], problem));
    known.set(backend + problem.toml, errors);
    return errors;
  };
  for (const { name, column, ...printed } of PAPER_TABLES) {
    const curves: Curve[] = [];
    for (const order of ORDERS) {
      const cells = printed[order].map((_, i) => 16 << i);
      const errors: number[] = [];
      for (const [i, count] of cells.entries()) {
        const what = `${name} ${column}, order ${order}, ${count} cells`;
        const problem = builtIn(name, [count], order, PAPER_SCHEME);
        const cpu = (await errorsOn("cpu", problem))[column];
        errors.push(cpu.l1_nodal);
        lab.expect(`${what}, over the paper's`, cpu.l1_nodal / printed[order][i], 0.5, 1.02);
        if (cpu.l1 <= 1e-4 && count !== 128) continue;
        const gpu = (await errorsOn("gpu", problem))[column];
        if (cpu.l1 > 1e-4)
          lab.expect(`${what}, GPU against CPU`, relativeError(gpu.l1, cpu.l1), 0, 0.05);
        else lab.record(`${what}, true L1 on the GPU and the CPU`, gpu.l1, cpu.l1);
      }
      const colour = CURVE_COLOURS[ORDERS.indexOf(order)];
      curves.push(
        { label: `order ${order}`, x: cells, y: errors, colour },
        { x: cells, y: printed[order], style: "dots", colour },
      );
    }
    panels.push(
      linePanel({
        title: name,
        yName: `L1 error of ${symbolOf(column)}, in the paper's norm`,
        xName: "cells",
        curves,
        logX: true,
        logY: true,
      }),
    );
  }
  await lab.draw(
    "tables",
    figure("xpoint on the CPU (lines), and the paper's tables (dots)", panels, { across: 3 }),
  );
}

/** From one grid to another that is twice as fine: the order of some columns' summed L1 errors. */
export async function measuredOrders(
  engine: Engine,
  cells: number,
  problemOf: (cells: number) => Case,
): Promise<(...columns: string[]) => number> {
  const grids = [
    await errorsOf(engine, problemOf(cells)),
    await errorsOf(engine, problemOf(2 * cells)),
  ];
  return (...columns) => {
    const [coarse, fine] = grids.map((errors) =>
      columns.reduce((sum, name) => sum + errors[name].l1, 0),
    );
    return Math.log2(coarse / fine);
  };
}

export async function orders(lab: Lab): Promise<void> {
  const subcell = { "scheme.limiter": "subcell" };
  for (const order of ORDERS) {
    const judge = (what: string, measured: number, most = order + 0.5): void =>
      lab.expect(`${what}, order ${order}`, measured, order - 0.2, most);
    const atRest = await measuredOrders(lab.engines.cpu, 16, (cells) => obliqueWave(cells, order));
    const drifting = await measuredOrders(lab.engines.cpu, 16, (cells) =>
      obliqueWave(cells, order, 0.9),
    );
    for (const [column] of obliqueWave(1, order).exact) {
      judge(`oblique wave in a drifting plasma, ${column}`, drifting(column), order + 1);
      // At rest the fluid's waves stand still, and lose an order. See docs/validation.md.
      if (["by", "ey"].includes(column)) judge(`oblique wave, ${column}`, atRest(column));
      else lab.record(`oblique wave, ${column}, order ${order}`, atRest(column));
    }
    for (const [name, column, coarse] of [
      ["forced-wave", "rho_ion", 64],
      ["circular-wave", "by", 32],
    ] as const) {
      const limited = await measuredOrders(lab.engines.cpu, coarse, (cells) =>
        builtIn(name, [cells], order, subcell),
      );
      judge(`${name} with subcell`, limited(column));
    }
  }
}

export async function currentSheet(lab: Lab): Promise<void> {
  for (const backend of COMPILED) {
    for (const order of ORDERS) {
      await finish(lab.engines[backend], builtIn("current-sheet", [400], order), async (run) => {
        const { by } = await exactErrors(run.problem, run.solver, run.clock.t);
        lab.expect(
          `current sheet, ${backend}, order ${order}, L1 distance from erf`,
          by.l1,
          0,
          3.6e-3,
        );
        lab.expectSound(`current sheet, ${backend}, order ${order}`, run, true);
        if (backend === "gpu" && order === 3)
          await lab.draw("current-sheet", await fieldsPicture(liveFields(run), ["by", "jz"]));
      });
    }
  }
}

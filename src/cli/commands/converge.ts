import { describeCells } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { parseCells } from "../../case/reading/document.ts";
import { parseCase } from "../../case/reading/parse.ts";
import type { Engine, SolverChoices } from "../../host/engine.ts";
import { warningsBefore } from "../../run/advice/advice.ts";
import { exactErrors } from "../../run/measure/exact.ts";
import type { ErrorNorms } from "../../run/measure/exact.ts";
import { table } from "../../run/format.ts";
import { Run } from "../../run/run.ts";
import { inputError } from "../../support/errors.ts";
import { ORDERS } from "../../dg/lobatto.ts";
import { Backends, wantedBackend } from "../backends.ts";
import type { Command } from "../command.ts";
import { CASE_FLAGS, SOLVER_FLAGS, caseText, settings, solverChoices } from "../shared-flags.ts";
import { note } from "../terminal.ts";

interface Row {
  readonly order: number;
  readonly cells: number[];
  readonly errors: Record<
    string,
    ErrorNorms & { l1_order: number | null; l1_nodal_order: number | null }
  >;
}

export const converge: Command = {
  summary: "Measure errors against [exact], and their orders, on finer and finer grids",
  argument: "<case | file.toml>",
  flags: {
    ...CASE_FLAGS,
    cells: {
      value: "16,32,64",
      help: "The grids, such as 16x8,32x16 in 2D (default: 16 to 128 along x, 8 to 32 in 2D, 4 and 8 in 3D)",
    },
    order: { value: "2,3,4", help: "The orders (default: all)" },
    ...SOLVER_FLAGS,
    backend: { ...SOLVER_FLAGS.backend, help: "Default: cpu, since f32 has an error floor" },
  },
  example: "xpoint converge circular-wave --order 3,4 --cells 16,32,64",
  async run(args) {
    const { text } = await caseText(args.target);
    const base = parseCase(text, args.target, settings(args));
    if (base.exact.length === 0)
      throw inputError(`${args.target} has no [exact] table to measure errors against.`);
    const grids = args.list("cells")?.map(parseCells) ?? usualGrids(base);
    const problems = (args.choices("order", ORDERS) ?? ORDERS).flatMap((order) =>
      grids.map((cells) =>
        parseCase(text, args.target, {
          ...settings(args),
          "domain.cells": cells,
          "scheme.order": order,
        }),
      ),
    );
    const choices = solverChoices(args);
    const [backend, engine] = await new Backends(args).during(async (backends) => {
      const chosen = await backends.checked(wantedBackend(args, "cpu"), (each) => [
        ...new Set(problems.flatMap((problem) => warningsBefore(problem, each))),
      ])();
      return [chosen, await backends.open(chosen)] as const;
    });
    const rows: Row[] = [];
    let adapter = "";
    try {
      for (const problem of problems) {
        const result = await errorsOf(engine, problem, choices);
        adapter = result.adapter;
        rows.push(withOrders(problem, result.errors, rows.at(-1)));
      }
    } finally {
      await engine.close();
    }
    return {
      json: { backend, adapter, rows },
      text: `Adapter: ${adapter}\n\n${base.exact.map(([column]) => columnTable(column, rows)).join("\n\n")}`,
    };
  },
};

function usualGrids({ axes }: Case): number[][] {
  const counts = [
    [16, 32, 64, 128],
    [8, 16, 32],
    [4, 8],
  ][axes.length - 1];
  const coarsest = axes.map(({ cells }) =>
    Math.max(1, Math.round((counts[0] * cells) / axes[0].cells)),
  );
  return counts.map((count) => coarsest.map((cells) => (cells * count) / counts[0]));
}

async function errorsOf(
  engine: Engine,
  problem: Case,
  choices: SolverChoices,
): Promise<{ adapter: string; errors: Record<string, ErrorNorms> }> {
  note(`Order ${problem.order}, ${describeCells(problem)} cells`);
  const solver = await engine.createSolver(problem, choices);
  await solver.initialise();
  await new Run(problem, solver, { notice: note }).advance();
  const errors = await exactErrors(problem, solver, problem.end);
  await solver.dispose();
  return { adapter: solver.info.adapter, errors };
}

function withOrders(
  problem: Case,
  errors: Record<string, ErrorNorms>,
  previous: Row | undefined,
): Row {
  const cells = problem.axes.map((axis) => axis.cells);
  const orderOf = (column: string, norm: keyof ErrorNorms): number | null => {
    if (previous?.order !== problem.order) return null;
    const order =
      Math.log(previous.errors[column][norm] / errors[column][norm]) /
      Math.log(cells[0] / previous.cells[0]);
    return Number.isFinite(order) ? order : null;
  };
  const entries = Object.entries(errors).map(
    ([column, norms]) =>
      [
        column,
        { ...norms, l1_order: orderOf(column, "l1"), l1_nodal_order: orderOf(column, "l1_nodal") },
      ] as const,
  );
  return { order: problem.order, cells, errors: Object.fromEntries(entries) };
}

function columnTable(column: string, rows: readonly Row[]): string {
  return table([
    [column, "cells", "true L1", "order", "paper's L1", "order"],
    ...rows.map(({ order, cells, errors: { [column]: error } }) => [
      ...[`order ${order}`, cells.join("x")],
      ...[error.l1.toExponential(4), error.l1_order?.toFixed(2) ?? ""],
      ...[error.l1_nodal.toExponential(4), error.l1_nodal_order?.toFixed(2) ?? ""],
    ]),
  ]);
}

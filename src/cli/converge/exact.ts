// The report for a case with [exact]: its errors, and their orders.
import type { Case } from "../../case/case.ts";
import { table } from "../../run/format.ts";
import { exactErrors } from "../../run/measure/exact.ts";
import type { ErrorNorms } from "../../run/measure/exact.ts";
import { cellsOf } from "./grids.ts";
import type { Runner } from "./runner.ts";

interface Row {
  readonly order: number;
  readonly cells: number[];
  readonly errors: Record<
    string,
    ErrorNorms & { l1_order: number | null; l1_nodal_order: number | null }
  >;
}

export async function exactReport(
  runner: Runner,
  problems: readonly Case[],
): Promise<{ json: { rows: Row[] }; text: string }> {
  const rows: Row[] = [];
  for (const problem of problems) {
    const errors = await runner.measure(problem, ({ solver }) =>
      exactErrors(problem, solver, problem.end),
    );
    rows.push(withOrders(problem, errors, rows.at(-1)));
  }
  const tables = problems[0].exact.map(([column]) => columnTable(column, rows));
  return { json: { rows }, text: tables.join("\n\n") };
}

function withOrders(
  problem: Case,
  errors: Record<string, ErrorNorms>,
  previous: Row | undefined,
): Row {
  const cells = cellsOf(problem);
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

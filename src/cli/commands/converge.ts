import type { Case } from "../../case/case.ts";
import { parseCells } from "../../case/reading/document.ts";
import { parseCase } from "../../case/reading/parse.ts";
import { loadData } from "../../host/data-files.ts";
import { warningsBefore } from "../../run/advice/advice.ts";
import { ORDERS } from "../../dg/lobatto.ts";
import { Backends, wantedBackend } from "../backends.ts";
import type { Command } from "../command.ts";
import { exactReport } from "../converge/exact.ts";
import { exactGrids, gridsAround, successiveGrids } from "../converge/grids.ts";
import { Runner } from "../converge/runner.ts";
import { successiveReport } from "../converge/successive.ts";
import { CASE_FLAGS, SOLVER_FLAGS, caseText, settings, solverChoices } from "../shared-flags.ts";

export const converge: Command = {
  summary: "Run finer and finer grids: errors against [exact], or else how far results move",
  argument: "<case | file.toml>",
  flags: {
    ...CASE_FLAGS,
    cells: {
      value: "16,32,64",
      help: "The grids, such as 16x8,32x16 in 2D (default: a quarter, half and all of the case's cells; with [exact], 16 to 128 along x, 8 to 32 in 2D, 4 and 8 in 3D)",
    },
    order: { value: "2,3,4", help: "The orders (default: the case's own; with [exact], all)" },
    ...SOLVER_FLAGS,
    backend: { ...SOLVER_FLAGS.backend, help: "Default: cpu, since f32 has an error floor" },
  },
  example: "xpoint converge circular-wave --order 3,4 --cells 16,32,64",
  async run(args) {
    const { text, folder } = await caseText(args.target);
    const base = parseCase(text, args.target, settings(args));
    const hasExact = base.exact.length > 0;
    const given = args.list("cells")?.map(parseCells);
    const grids = hasExact
      ? (given ?? exactGrids(base))
      : successiveGrids(given ?? gridsAround(base));
    const orders = args.choices("order", ORDERS) ?? (hasExact ? ORDERS : [base.order]);
    const caseOn = (cells: readonly number[], order: number): Promise<Case> =>
      loadData(
        parseCase(text, args.target, {
          ...settings(args),
          "domain.cells": cells,
          "scheme.order": order,
        }),
        folder,
      );
    const byOrder = await Promise.all(
      orders.map((order) => Promise.all(grids.map((cells) => caseOn(cells, order)))),
    );
    const problems = byOrder.flat();
    const choices = solverChoices(args);
    const [backend, engine] = await new Backends(args).during(async (backends) => {
      const chosen = await backends.checked(wantedBackend(args, "cpu"), (each) => [
        ...new Set(problems.flatMap((problem) => warningsBefore(problem, each))),
      ])();
      return [chosen, await backends.open(chosen)] as const;
    });
    const runner = new Runner(engine, choices);
    try {
      const report = await (hasExact
        ? exactReport(runner, problems)
        : successiveReport(runner, byOrder));
      const { adapter } = runner;
      return {
        json: { backend, adapter, ...report.json },
        text: `Adapter: ${adapter}\n\n${report.text}`,
      };
    } finally {
      await engine.close();
    }
  },
};

import { describeCells } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import type { Engine, SolverChoices } from "../../host/engine.ts";
import { Run } from "../../run/run.ts";
import { note } from "../terminal.ts";
import type { ProgressDisplay } from "../terminal.ts";

/** Runs cases to their ends, with one solver alive at a time. */
export class Runner {
  /** That of the latest run. */
  adapter = "";
  private readonly engine: Engine;
  private readonly choices: SolverChoices;

  constructor(engine: Engine, choices: SolverChoices) {
    this.engine = engine;
    this.choices = choices;
  }

  async measure<T>(
    problem: Case,
    read: (finished: Run) => Promise<T>,
    display?: ProgressDisplay,
  ): Promise<T> {
    note(`Order ${problem.order}, ${describeCells(problem)} cells`);
    const solver = await this.engine.createSolver(problem, this.choices);
    this.adapter = solver.info.adapter;
    await solver.initialise();
    const run: Run = new Run(problem, solver, {
      notice: note,
      progress: () => void display?.update(run),
    });
    await run.advance();
    const result = await read(run);
    await solver.dispose();
    return result;
  }
}

import type { Case } from "../src/case/case.ts";
import type { Overrides } from "../src/case/reading/document.ts";
import { figure } from "../src/plot/figure/figure.ts";
import type { Panel } from "../src/plot/figure/figure.ts";
import { symbolOf } from "../src/plot/symbols.ts";
import { CURVE_COLOURS, linePanel } from "../src/plot/line-plot.ts";
import type { Curve } from "../src/plot/line-plot.ts";
import type { Run } from "../src/run/run.ts";
import { XpointError } from "../src/support/errors.ts";
import type { FieldName } from "../src/dg/fields.ts";
import { ORDERS } from "../src/dg/lobatto.ts";
import { COMPILED } from "./lab.ts";
import type { Compiled, Lab } from "./lab.ts";
import { entropyRise, field, finish, meanOver, relativeError, worstOver } from "./measures.ts";
import { SHOCK_LIMITERS, builtIn, collision, randomRiemann, riemann } from "./problems.ts";
import { BRIO_WU_PLATEAUS, SHOCK_TUBES, collisionState } from "./references.ts";
import { exactCurve } from "./riemann/runs.ts";
import { BRIO_WU, USUAL, state } from "./riemann/tubes.ts";

export async function profile(run: Run, name: FieldName, label: string): Promise<Curve> {
  return { label, x: run.grid.nodeCoordinates(0), y: await field(run, name) };
}

export function exactDots(x: number[], y: number[]): Curve {
  return { label: "exact", x, y, style: "dots" };
}

export async function plateauError(run: Run): Promise<number> {
  const errors: number[] = [];
  for (const { from, to, rho, by } of BRIO_WU_PLATEAUS) {
    errors.push(relativeError(await meanOver(run, "rho_total", from, to), rho));
    errors.push(relativeError(await meanOver(run, "by", from, to), by * Math.sqrt(4 * Math.PI)));
  }
  return Math.max(...errors);
}

export async function brioWu(lab: Lab): Promise<void> {
  const panels: Panel[] = [];
  for (const cells of [400, 1600]) {
    const curves: Curve[] = [];
    for (const order of ORDERS) {
      for (const limiter of SHOCK_LIMITERS) {
        await finish(
          lab.engines[cells === 400 && order === 3 ? "gpu" : "cpu"],
          builtIn("brio-wu", [cells], order, { "scheme.limiter": limiter }),
          async (run) => {
            lab.expect(
              `Brio-Wu, ${cells} cells, order ${order}, ${limiter}, entropy rise`,
              entropyRise(run),
              -1,
              0,
            );
            lab.expectSound(`Brio-Wu, ${cells} cells, order ${order}, ${limiter}`, run);
            if (limiter === "tvb") curves.push(await profile(run, "rho_total", `order ${order}`));
          },
        );
      }
    }
    panels.push(
      linePanel({ title: `${cells} cells`, yName: symbolOf("rho_total"), xName: "x", curves }),
    );
  }
  const stiff = { "define.r": "1e4/sqrt(4*pi)" };
  const exact = exactCurve(BRIO_WU, "rho");
  const judge = async (what: string, run: Run): Promise<void> =>
    lab.expect(`${what}, worst plateau`, await plateauError(run), 0, 0.03);
  const problemWith = (more: Overrides): Case =>
    builtIn("brio-wu", [800], 3, { ...stiff, ...more });
  panels.push(
    await compareLimiters(lab, "r = 1e4/√4π, 800 cells", problemWith, ["rho_total", exact], judge),
  );
  for (const [cells, order] of [
    [400, 3],
    [1600, 2],
    [400, 4],
  ]) {
    const error = await finish(
      lab.engines.cpu,
      builtIn("brio-wu", [cells], order, stiff),
      plateauError,
    );
    lab.record(`Brio-Wu, r = 1e4/√4π, ${cells} cells, order ${order}, worst plateau`, error);
  }
  await lab.draw("brio-wu", figure("Brio-Wu at t = 0.4", panels, { across: 3 }));
}

/** The star state's mean pressure and speed, against the exact ones. */
export async function starError(
  run: Run,
  { star: [from, to], p, v }: (typeof SHOCK_TUBES)[number],
): Promise<number> {
  return Math.max(
    relativeError(await meanOver(run, "p_ion", from, to), p),
    relativeError(await meanOver(run, "vx_ion", from, to), v),
  );
}

/** The worst node, from a quarter to three quarters of the way from the contact to the shock. */
export async function collisionError(run: Run, coldPressure: number): Promise<number> {
  const { rho, p, speed } = collisionState(1, coldPressure, 10, 4 / 3);
  const [from, to] = [0.25, 0.75].map((share) => share * speed * run.clock.t);
  return Math.max(
    await worstOver(run, "rho_ion", from, to, rho),
    await worstOver(run, "p_ion", from, to, p),
  );
}

/** Runs a problem with each limiter on each back end, and draws the GPU's two profiles. */
async function compareLimiters(
  lab: Lab,
  title: string,
  problemWith: (overrides: Overrides) => Case,
  [name, exact]: [FieldName, Curve],
  judge: (what: string, run: Run) => Promise<void>,
): Promise<Panel> {
  const curves: Curve[] = [];
  for (const limiter of SHOCK_LIMITERS) {
    for (const backend of COMPILED) {
      await finish(
        lab.engines[backend],
        problemWith({ "scheme.limiter": limiter }),
        async (run) => {
          await judge(`${title}, ${limiter}, ${backend}`, run);
          if (backend === "gpu")
            curves.push({
              ...(await profile(run, name, limiter)),
              colour: CURVE_COLOURS[curves.length],
            });
        },
      );
    }
  }
  return linePanel({ title, yName: symbolOf(name), xName: "x", curves: [exact, ...curves] });
}

export async function shockTubes(lab: Lab): Promise<void> {
  const panels: Panel[] = [];
  for (const [i, tube] of SHOCK_TUBES.entries()) {
    const judge = async (what: string, run: Run): Promise<void> => {
      lab.expect(what, await starError(run, tube), 0, tube.tolerance);
      lab.record(
        `${what}, worst node's pressure`,
        await worstOver(run, "p_ion", tube.star[0], tube.star[1], tube.p),
      );
    };
    const [left, right] = [tube.left, tube.right].map(({ rho, p }) => state(rho, p));
    const exact = exactCurve({ ...USUAL, left, right }, "vx");
    panels.push(
      await compareLimiters(
        lab,
        `Shock tube ${i + 1}`,
        (more) => riemann(tube.left, tube.right, more),
        ["vx_ion", exact],
        judge,
      ),
    );
  }
  const [left, right] = [1, -1].map((sign) => state(1, 0.01, { vx: sign * Math.sqrt(0.99) }));
  const exact = exactCurve({ ...USUAL, gamma: 4 / 3, left, right }, "rho");
  const judge = async (what: string, run: Run): Promise<void> =>
    lab.expect(what, await collisionError(run, 0.01), 0, 0.03);
  panels.push(
    await compareLimiters(
      lab,
      "Streams at Γ = 10",
      (more) => collision(0.01, more),
      ["rho_ion", exact],
      judge,
    ),
  );
  const cold = await finish(lab.engines.cpu, collision(1e-6), (run) => collisionError(run, 1e-6));
  lab.expect("Streams at Γ = 10 with p = 1e-6, subcell, cpu", cold, 0, 0.03);
  await lab.draw(
    "shock-tubes",
    figure("Neutral fluids at t = 0.4, 400 cells, order 3, GPU", panels, { across: 3 }),
  );
}

/** Whether every node of a finished run has a positive, finite density and pressure. */
export async function isPhysical(run: Run): Promise<boolean> {
  const values: Float64Array[] = [];
  for (const name of ["rho_ion", "p_ion", "rho_electron", "p_electron"] as const)
    values.push(await field(run, name));
  const rows = run.clock.history.flatMap((row) => Object.values(row) as number[]);
  return (
    values.every((table) => table.every((value) => value > 0 && value < Infinity)) &&
    rows.every(Number.isFinite)
  );
}

/** Runs each problem, and reports those that stop with a message. */
export async function countStopped(
  lab: Lab,
  backend: Compiled,
  what: string,
  problems: readonly Case[],
  mostStopped = 0,
): Promise<void> {
  let [stopped, unphysical, mostSteps] = [0, 0, 0];
  for (const [i, problem] of problems.entries()) {
    try {
      await finish(lab.engines[backend], problem, async (run) => {
        if (!(await isPhysical(run))) unphysical++;
        mostSteps = Math.max(mostSteps, run.clock.step);
      });
    } catch (error) {
      if (!(error instanceof XpointError && error.kind === "simulation")) throw error;
      lab.lines.push(
        `       problem ${i}, order ${problem.order}, ${problem.limiter}: ${error.message}`,
      );
      stopped++;
    }
  }
  lab.expect(`${what}, ${backend}, finished unphysical`, unphysical, 0, 0);
  lab.expect(`${what}, ${backend}, stopped with a message`, stopped, 0, mostStopped);
  lab.record(`${what}, ${backend}, the most steps`, mostSteps);
}

export async function randomProblems(lab: Lab): Promise<void> {
  const limited = randomRiemann(200, 2024, { "scheme.limiter": "subcell" });
  for (const backend of COMPILED) {
    const most = backend === "gpu" ? 3 : 2;
    await countStopped(lab, backend, "200 random Riemann problems", randomRiemann(200, 2024), most);
  }
  await countStopped(lab, "cpu", "The same with subcell", limited);
}

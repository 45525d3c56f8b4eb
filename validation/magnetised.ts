// Problems that turn much of the field's energy into heat.
import type { Overrides } from "../src/case/reading/document.ts";
import { PAPER_SCHEME } from "../src/case/reading/scheme.ts";
import type { Engine } from "../src/host/engine.ts";
import { figure } from "../src/plot/figure/figure.ts";
import { linePanel } from "../src/plot/line-plot.ts";
import type { Curve } from "../src/plot/line-plot.ts";
import type { Run } from "../src/run/run.ts";
import { COMPILED } from "./lab.ts";
import type { Lab } from "./lab.ts";
import { finish, meanOver, warns, within } from "./measures.ts";
import { WALL_SHOCKS } from "./references.ts";
import { stored } from "./stored.ts";
import { exactDots, profile } from "./tubes.ts";

type WallShock = (typeof WALL_SHOCKS)[number];

/** The signed errors of the mean ρ, p and B, in the middle half of the gas behind the shock. */
async function jumpErrors(run: Run, { speed, rho, p, bz }: WallShock): Promise<number[]> {
  const [from, to] = [0.25, 0.75].map((share) => share * speed * run.clock.t);
  return [
    (await meanOver(run, "rho_total", from, to)) / rho - 1,
    (await meanOver(run, "p_total", from, to)) / p - 1,
    (await meanOver(run, "bz", from, to)) / bz - 1,
  ];
}

/** The largest rms scatter of those three about their means, over the same gas. */
export async function ringing(run: Run, { speed }: WallShock): Promise<number> {
  const [from, to] = [0.25, 0.75].map((share) => share * speed * run.clock.t);
  const scatters: number[] = [];
  for (const name of ["rho_total", "p_total", "bz"]) {
    const [values, mean] = [await within(run, name, from, to), await meanOver(run, name, from, to)];
    scatters.push(
      Math.hypot(...values.map((value) => value / mean - 1)) / Math.sqrt(values.length),
    );
  }
  return Math.max(...scatters);
}

export function worstJump(engine: Engine, shock: WallShock, more: Overrides): Promise<number> {
  return finish(
    engine,
    stored("wall-shock", { "define.sigma": shock.sigma, ...more }),
    async (run) => Math.max(...(await jumpErrors(run, shock)).map(Math.abs)),
  );
}

export async function wallShock(lab: Lab): Promise<void> {
  const panels = [];
  for (const shock of WALL_SHOCKS) {
    const { sigma, speed, p } = shock;
    for (const r of [1, 40]) {
      for (const limiter of ["subcell", "tvb"]) {
        // The GPU has r = 1 with the default limiter below.
        for (const backend of r === 1 ? (["cpu"] as const) : COMPILED) {
          const more = { "scheme.limiter": limiter, "define.r": r };
          const error = await worstJump(lab.engines[backend], shock, more);
          const bound = limiter === "tvb" ? 0.05 : sigma === 10 ? 0.04 : 0.01;
          lab.expect(`wall-shock, σ = ${sigma}, r = ${r}, ${limiter}, ${backend}`, error, 0, bound);
        }
      }
    }
    for (const r of [1, 40, 1e4]) {
      const problem = stored("wall-shock", { "define.sigma": sigma, "define.r": r });
      const scatter = await finish(lab.engines.cpu, problem, (run) => ringing(run, shock));
      // At r = 1 the shock's own waves are resolved, and are part of this.
      lab.expect(`wall-shock, σ = ${sigma}, r = ${r}, ringing`, scatter, 0, r === 1 ? 0.07 : 0.03);
    }
    const curves: Curve[] = [];
    for (const [label, scheme] of Object.entries({
      xpoint: {},
      "the paper's scheme": PAPER_SCHEME,
    })) {
      const problem = stored("wall-shock", { "define.sigma": sigma, ...scheme });
      await finish(lab.engines[scheme === PAPER_SCHEME ? "cpu" : "gpu"], problem, async (run) => {
        const what = `wall-shock, σ = ${sigma}, ${label}`;
        const warned = Number(scheme === PAPER_SCHEME);
        lab.record(`${what}, errors of ρ, p and B`, ...(await jumpErrors(run, shock)));
        if (sigma >= 1 || !warned)
          lab.expect(`${what}, energy warning`, warns(run, "energy"), warned, warned);
        curves.push(await profile(run, "p_total", label));
      });
    }
    curves.push(exactDots([5, 30 * speed, 60 * speed], [p, p, p]));
    panels.push(linePanel({ title: `σ = ${sigma}`, yName: "Total pressure", xName: "x", curves }));
  }
  await lab.draw(
    "wall-shock",
    figure("A flow at Γ = 10 against a wall, t = 60", panels, { across: 3 }),
  );
}

export async function coldSheet(lab: Lab): Promise<void> {
  for (const backend of COMPILED) {
    await finish(lab.engines[backend], stored("cold-sheet"), ({ clock: { history } }) => {
      const [first, last] = [history[0], history[history.length - 1]];
      const share = last.energy_error / (first.energy_magnetic - last.energy_magnetic);
      lab.expect(
        `cold-sheet, ${backend}, energy error over the energy released`,
        share,
        -2e-3,
        2e-3,
      );
    });
  }
}

/** A known limit, so it is measured and not judged. The exact star pressure is 0.904, and the front is at 0.178. */
export async function transverseTube(lab: Lab): Promise<void> {
  for (const limiter of ["subcell", "tvb"]) {
    for (const cells of [200, 800]) {
      const problem = stored("transverse-tube", {
        "scheme.limiter": limiter,
        "domain.cells": cells,
      });
      await finish(lab.engines.cpu, problem, async (run) => {
        const { x, y } = await profile(run, "p_ion", "");
        const front = x[Array.from(y).findLastIndex((p) => p > 0.1)];
        const star = Array.from(y).filter((_, i) => x[i] > 0.12 && x[i] < front - 0.02);
        lab.record(
          `transverse-tube, ${limiter}, ${cells} cells: least and most star pressure, and front`,
          Math.min(...star),
          Math.max(...star),
          front,
        );
      });
    }
  }
}

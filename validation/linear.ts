// Frequencies and growth rates, against linear theory.
import type { Case } from "../src/case/case.ts";
import type { Overrides } from "../src/case/reading/document.ts";
import type { Engine } from "../src/host/engine.ts";
import { fittedSlope } from "../src/plot/time-series.ts";
import type { FieldName } from "../src/dg/fields.ts";
import { COMPILED } from "./lab.ts";
import type { Lab } from "./lab.ts";
import { field, relativeError, start } from "./measures.ts";
import { LINEAR_THEORY } from "./references.ts";
import { stored } from "./stored.ts";

type Series = { t: number; sine: number; size: number }[];

/** The beams' fixed ions as a background charge, in place of their case files' forcing of φ. */
export const FIXED_IONS: Overrides = { forcing: {}, "physics.background_charge": "lorentz" };

/** A field's longest Fourier mode along x, at even times: its sine part, and its rms over y. */
async function modeSeries(
  engine: Engine,
  problem: Case,
  name: FieldName,
  from: number,
  looks: number,
): Promise<Series> {
  const run = await start(engine, problem);
  const { grid } = run;
  const x = grid.nodeCoordinates(0);
  const k = (2 * Math.PI) / (grid.axes[0].high - grid.axes[0].low);
  const series: Series = [];
  for (let look = 0; look <= looks; look++) {
    await run.advance({ until: from + ((problem.end - from) * look) / looks });
    const table = await field(run, name);
    const lines = Array.from({ length: table.length / x.length }, (_, j) =>
      [Math.sin, Math.cos].map((wave) =>
        x.reduce(
          (sum, at, i) =>
            sum + grid.basis.weights[i % grid.order] * wave(k * at) * table[j * x.length + i],
          0,
        ),
      ),
    );
    series.push({ t: run.clock.t, sine: lines[0][0], size: Math.hypot(...lines.flat()) });
  }
  await run.solver.dispose();
  return series;
}

/** A pure oscillation has a(t − h) + a(t + h) = 2 cos(ωh) a(t). */
export async function langmuirFrequency(engine: Engine, more: Overrides = {}): Promise<number> {
  const series = await modeSeries(engine, stored("langmuir", more), "ex", 0, 20);
  const inner = series
    .slice(1, -1)
    .map(({ sine }, i) => [sine, series[i].sine + series[i + 2].sine] as const);
  return Math.acos(0.5 * fittedSlope(inner)) / series[1].t;
}

async function growthRate(
  engine: Engine,
  problem: Case,
  name: FieldName,
  from: number,
): Promise<number> {
  const series = await modeSeries(engine, problem, name, from, 20);
  return fittedSlope(series.map(({ t, size }) => [t, Math.log(size)]));
}

// Each fit starts when the growing mode has outgrown the others, and ends before it saturates.
export const GROWTH_RATES = {
  "two-stream": (engine: Engine, more: Overrides = {}): Promise<number> =>
    growthRate(engine, stored("two-stream", { "time.end": 28, ...more }), "ex", 18),
  filamentation: (engine: Engine, more: Overrides = {}): Promise<number> =>
    growthRate(engine, stored("filamentation", { "time.end": 15, ...more }), "by", 9),
  tearing: (engine: Engine, more: Overrides = {}): Promise<number> =>
    growthRate(
      engine,
      stored("sheet-modes", { "domain.cells": [4, 48], "time.end": 200, ...more }),
      "by",
      100,
    ),
  kink: (engine: Engine, more: Overrides = {}): Promise<number> =>
    growthRate(
      engine,
      stored("sheet-modes", { "define.kink": 1, "domain.cells": [4, 20], ...more }),
      "bz",
      45,
    ),
};

export async function linearTheory(lab: Lab): Promise<void> {
  for (const backend of COMPILED) {
    const engine = lab.engines[backend];
    const judge = (
      name: keyof typeof LINEAR_THEORY,
      how: string,
      value: number,
      bound: number,
    ): void => {
      lab.record(`${name}${how}, ${backend}`, value);
      lab.expect(
        `${name}${how}, ${backend}, error`,
        relativeError(value, LINEAR_THEORY[name]),
        0,
        bound,
      );
    };
    judge("langmuir", "", await langmuirFrequency(engine), 0.005);
    for (const name of ["two-stream", "filamentation"] as const) {
      judge(name, " with forcing.phi", await GROWTH_RATES[name](engine), 0.005);
      judge(name, " with a background charge", await GROWTH_RATES[name](engine, FIXED_IONS), 0.005);
    }
    for (const name of backend === "gpu" ? (["tearing", "kink"] as const) : [])
      judge(name, "", await GROWTH_RATES[name](engine), 0.02);
  }
}

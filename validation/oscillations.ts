// Uniform plasmas that oscillate or gyrate far faster than a wave crosses a cell.
import type { Overrides } from "../src/case/reading/document.ts";
import type { Engine } from "../src/host/engine.ts";
import type { Run } from "../src/run/run.ts";
import { ORDERS } from "../src/dg/lobatto.ts";
import type { Lab } from "./lab.ts";
import { field, finish, relativeError, start } from "./measures.ts";
import { stored } from "./stored.ts";
import { isPhysical } from "./tubes.ts";

/** What docs/method.md gives for resolving oscillations. One cell is enough for a uniform state. */
export const RESOLVED = {
  "scheme.sources": "explicit",
  "scheme.source_cfl": 0.05,
  "domain.cells": 1,
};
const ADIABATIC_CASES = ["cold-oscillation", "drift-high-sigma"] as const;

async function adiabat(run: Run): Promise<number> {
  return (await field(run, "p_ion"))[0] / (await field(run, "rho_ion"))[0] ** (4 / 3);
}

/** The relative change of p/ρ^γ over the run, which should be none. */
export async function adiabatError(
  engine: Engine,
  name: (typeof ADIABATIC_CASES)[number],
  more: Overrides,
): Promise<number> {
  const run = await start(engine, stored(name, more));
  const before = await adiabat(run);
  await run.advance();
  const after = await adiabat(run);
  await run.solver.dispose();
  return relativeError(after, before);
}

/** Ex after 20 periods, over Ex at the start. */
export function keptAmplitude(engine: Engine, more: Overrides): Promise<number> {
  return finish(
    engine,
    stored("plasma-oscillation", more),
    async (run) => (await field(run, "ex"))[0] / 1e-3,
  );
}

export async function oscillations(lab: Lab): Promise<void> {
  const { cpu } = lab.engines;
  for (const order of ORDERS) {
    const resolved = { ...RESOLVED, "scheme.order": order };
    const explicit = { ...resolved, "scheme.source_cfl": 0.2 };
    for (const name of ADIABATIC_CASES) {
      lab.expect(
        `${name}, order ${order}, p/ρ^γ`,
        await adiabatError(cpu, name, resolved),
        0,
        0.01,
      );
      lab.record(
        `${name}, order ${order}, p/ρ^γ at source_cfl 0.2`,
        await adiabatError(cpu, name, explicit),
      );
    }
    lab.expect(
      `plasma-oscillation, order ${order}, amplitude`,
      await keptAmplitude(cpu, resolved),
      0.99,
      1.0001,
    );
    lab.record(
      `plasma-oscillation, order ${order}, amplitude at source_cfl 0.2`,
      await keptAmplitude(cpu, explicit),
    );
  }
  for (const [backend, engine] of Object.entries(lab.engines)) {
    for (const name of ADIABATIC_CASES)
      lab.expect(
        `${name} as it stands, ${backend}, physical`,
        Number(await finish(engine, stored(name), isPhysical)),
        1,
        1,
      );
  }
}

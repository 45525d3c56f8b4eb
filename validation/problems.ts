import fc from "fast-check";
import { stringify } from "smol-toml";
import { builtInText } from "../src/case/built-in.ts";
import type { Case } from "../src/case/case.ts";
import type { Overrides } from "../src/case/document.ts";
import { parseCase } from "../src/case/parse.ts";

export const SHOCK_LIMITERS = ["subcell", "tvb"];

export function builtIn(
  name: string,
  cells?: readonly number[],
  order = 3,
  more: Overrides = {},
): Case {
  return parseCase(builtInText(name), name, {
    ...(cells && { "domain.cells": cells }),
    "scheme.order": order,
    ...more,
  });
}

export interface Side {
  readonly rho: number;
  readonly p: number;
  readonly ux?: number;
  readonly uy?: number;
  readonly by?: number;
  readonly bz?: number;
}

/** Two equal fluids with a jump at x = 0, neutral unless `define.r` is set. E is −v × B. */
export function riemann(left: Side, right: Side, overrides: Overrides = {}): Case {
  const jump = (key: keyof Side): string => `x < 0 ? ${left[key] ?? 0} : ${right[key] ?? 0}`;
  const fluid = { gamma: "gamma", rho: jump("rho"), p: jump("p"), ux: "ux", uy: "uy" };
  const tables = {
    title: "Riemann problem",
    define: {
      r: 0,
      gamma: "5/3",
      bx: 0,
      ux: jump("ux"),
      uy: jump("uy"),
      by: jump("by"),
      bz: jump("bz"),
      w: "sqrt(1 + ux^2 + uy^2)",
    },
    domain: { x: [-0.5, 0.5], cells: 400, boundary: "outflow" },
    time: { end: 0.4 },
    ion: { charge_to_mass: "r", ...fluid },
    electron: { charge_to_mass: "-r", ...fluid },
    field: { bx: "bx", by: "by", bz: "bz", ex: "-uy*bz/w", ey: "ux*bz/w", ez: "(uy*bx - ux*by)/w" },
    output: { history_every: 0.1 },
  };
  return parseCase(stringify(tables), "riemann", overrides);
}

/** Streams of density 1 that meet at Γ = 10. */
export function collision(p: number, overrides: Overrides = {}): Case {
  const ux = Math.sqrt(99);
  return riemann(
    { rho: 1, p, ux },
    { rho: 1, p, ux: -ux },
    { "define.gamma": "4/3", "scheme.limiter": "subcell", ...overrides },
  );
}

/** Densities and pressures from 0.01 to 100, Γ to 10, bounds only. Every other one is magnetised. */
export function randomRiemann(count: number, seed: number): Case[] {
  const uniform = fc.noBias(fc.integer({ min: -1e6, max: 1e6 })).map((n) => n / 1e6);
  const six = fc.array(uniform, { minLength: 6, maxLength: 6 });
  return fc
    .sample(fc.tuple(six, six, uniform), { numRuns: count, seed })
    .map(([left, right, bx], i) => {
      const field = i % 2;
      const side = ([rho, p, speed, angle, by, bz]: number[]): Side => {
        const u = Math.sqrt(99) * speed;
        const along = { ux: u * Math.cos(angle), uy: u * Math.sin(angle) };
        return { rho: 100 ** rho, p: 100 ** p, ...along, by: 3 * field * by, bz: 3 * field * bz };
      };
      return riemann(side(left), side(right), {
        "define.r": 30 * field,
        "define.bx": field * bx,
        "define.gamma": i % 4 < 2 ? "4/3" : "5/3",
        "domain.cells": 64,
        "scheme.order": 2 + (i % 3),
        "time.end": 0.3,
      });
    });
}

/** The circular wave along (2, 1)/√5, in a box that holds one wavelength on each side. */
export function obliqueWave(cells: number, order: number, more: Overrides = {}): Case {
  const turned = (table: string, prefix: string, amplitude: string): [string, string][] => [
    [`${table}.${prefix}x`, `-(${amplitude})/sqrt(5)`],
    [`${table}.${prefix}y`, `2*(${amplitude})/sqrt(5)`],
  ];
  return builtIn("circular-wave", [cells, 2 * cells], order, {
    "define.phase": "k*(2*x + y)/sqrt(5) - omega*t",
    "domain.x": [0, "sqrt(5)/2"],
    "domain.y": [0, "sqrt(5)"],
    ...Object.fromEntries([
      ...turned("ion", "v", "v0*cos(phase)"),
      ...turned("electron", "v", "-v0*cos(phase)"),
      ...turned("field", "b", "cos(phase)"),
      ...turned("field", "e", "e0*sin(phase)"),
    ]),
    exact: {
      by: "2*cos(phase)/sqrt(5)",
      ey: "2*e0*sin(phase)/sqrt(5)",
      bz: "-sin(phase)",
      vy_ion: "2*v0*cos(phase)/sqrt(5)",
    },
    ...more,
  });
}

// How fast a forcing answers a change of the state that it acts on. A cooling law, a drag or a
// conductivity is a relaxation at this rate, which the time step must resolve.
import type { Compiler } from "../expression/compiler.ts";
import { AXIS_NAMES } from "../dg/grid.ts";
import { FLUID_VARIABLES, SPECIES_NAMES } from "../physics/layout.ts";

/** The relative change of a variable. A secant stays finite at a threshold or a root, where a slope would not. */
const NUDGE = 0.02;
/** A relaxation bears a longer step than an oscillation does, so `source_cfl` applies to this share of its rate. */
const WEIGHT = 0.4;

/** A forcing's response to one variable, over what the same change means to the conserved one. */
interface Response {
  readonly variable: string;
  readonly step: string;
  /** Of `f0`, `f1` and so on: the changes of the forcing's 18 values. */
  readonly change: string;
  readonly capacity: string;
}

const RESPONSES: Response[] = [
  ...SPECIES_NAMES.flatMap((s, i): Response[] => {
    const f = (k: number): string => `f${FLUID_VARIABLES * i + k}`;
    const heat = `${f(4)} - vx_${s}*${f(1)} - vy_${s}*${f(2)} - vz_${s}*${f(3)}`;
    return [
      { variable: `rho_${s}`, step: `rho_${s}`, change: f(0), capacity: `lorentz_${s}` },
      { variable: `p_${s}`, step: `p_${s}`, change: heat, capacity: `1/(_gamma_${s} - 1)` },
      ...AXIS_NAMES.map((k, axis) => ({
        variable: `u${k}_${s}`,
        step: `abs(u${k}_${s}) + sqrt(temperature_${s}/_h_${s})`,
        change: f(1 + axis),
        capacity: `rho_${s}*_h_${s}*lorentz_${s}`,
      })),
    ];
  }),
  ...["bx", "by", "bz", "ex", "ey", "ez"].map((variable, k) => ({
    variable,
    step: `abs(${variable}) + sqrt(_coupling*p_total)`,
    change: `f${2 * FLUID_VARIABLES + k}`,
    capacity: "1",
  })),
];

/** The term of the fastest response, or null for a forcing that has none. */
export function forcingRate(compiler: Compiler, forcing: readonly number[]): number | null {
  const { graph } = compiler;
  const build = (text: string, terms: Record<string, number> = {}): number =>
    graph.build(
      { text, origin: "forcing" },
      (name) => terms[name] ?? compiler.field(name),
      (operation, args) =>
        operation.name === "*"
          ? graph.combine("*", args[0], args[1])
          : graph.apply(operation, args),
    );
  // The current follows the slip at the plasma's own rates, which the step has already.
  const kept = [...AXIS_NAMES.map((k) => `j${k}`), "charge"].map((name) => compiler.field(name));
  const rates = (forcing.length > 0 ? RESPONSES : []).flatMap(({ variable, ...texts }) => {
    const step = build(`${NUDGE}*(${texts.step})`);
    const moved = new Map(kept.map((term) => [term, term]));
    moved.set(build(variable), build(`${variable} + step`, { step }));
    const lorentz = variable.replace(/^u._/, "lorentz_");
    if (lorentz !== variable)
      moved.set(
        build(lorentz),
        build(`sqrt(${lorentz}^2 + step*(2*${variable} + step))`, { step }),
      );
    const changes = graph
      .substitute(forcing, moved)
      .map((term, k) =>
        term === forcing[k] ? graph.constant(0) : graph.combine("-", term, forcing[k]),
      );
    const change = build(
      texts.change,
      Object.fromEntries(changes.map((term, k) => [`f${k}`, term])),
    );
    if (graph.terms[change].value === 0) return [];
    return [build(`${WEIGHT}*abs(change)/(step*(${texts.capacity}))`, { change, step })];
  });
  return rates.length > 0 ? rates.reduce((a, b) => build("max(a, b)", { a, b })) : null;
}

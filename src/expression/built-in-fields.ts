// The built-in fields, as expressions of the state's variables. docs/outputs.md explains each.
import { SPECIES_NAMES } from "../physics/layout.ts";
import type { Plasma } from "../physics/layout.ts";
import { OHM_TERMS } from "../dg/fields.ts";
import { AXIS_NAMES } from "../dg/grid.ts";

type Entry = readonly [name: string, text: string];
type Vector = (component: string) => string;

/** Steps on the way to the fields. Their names start with this, and users cannot refer to them. */
export const HELPER = "_";

const named =
  (pattern: string): Vector =>
  (k) =>
    pattern.replace("#", k);
const [B, E, J] = ["b#", "e#", "j#"].map(named);
const [ION_V, ELECTRON_V, ELECTRON_U] = ["v#_ion", "v#_electron", "u#_electron"].map(named);

const dot = (a: Vector, b: Vector): string =>
  `(${AXIS_NAMES.map((k) => `${a(k)}*${b(k)}`).join(" + ")})`;
const square = (a: Vector): string => dot(a, a);
const cross =
  (a: Vector, b: Vector): Vector =>
  (k) => {
    const [i, j] = [1, 2].map((turn) => AXIS_NAMES[("xyz".indexOf(k) + turn) % 3]);
    return `(${a(i)}*${b(j)} - ${a(j)}*${b(i)})`;
  };
const total = (term: (species: string) => string): string => SPECIES_NAMES.map(term).join(" + ");

/** Without a plasma, they serve only to check names. */
export function builtInFields(plasma?: Plasma): ReadonlyMap<string, string> {
  return new Map([...constants(plasma), ...MOMENTS, ...IN_ELECTRONS_FRAME, ...OHMS_LAW]);
}

function constants(plasma?: Plasma): Entry[] {
  return [
    ["_coupling", String(plasma?.coupling ?? 1)],
    ["resistivity", String(plasma?.resistivity ?? 0)],
    ...SPECIES_NAMES.flatMap((s, i): Entry[] => [
      [`_r_${s}`, String(plasma?.species[i].chargeToMass ?? 1)],
      [`_gamma_${s}`, String(plasma?.species[i].gamma ?? 2)],
    ]),
  ];
}

const MOMENTS: Entry[] = [
  ...SPECIES_NAMES.flatMap((s): Entry[] => [
    ...AXIS_NAMES.map((k): Entry => [`v${k}_${s}`, `u${k}_${s}/lorentz_${s}`]),
    [`temperature_${s}`, `p_${s}/rho_${s}`],
    [`_h_${s}`, `1 + _gamma_${s}/(_gamma_${s} - 1)*temperature_${s}`],
    [`_density_${s}`, `_r_${s}*rho_${s}`],
    [`_charge_${s}`, `_density_${s}*lorentz_${s}`],
  ]),
  ...AXIS_NAMES.map((k): Entry => [`j${k}`, total((s) => `_density_${s}*u${k}_${s}`)]),
  ["charge", total((s) => `_charge_${s}`)],
  ["rho_total", total((s) => `rho_${s}`)],
  ["p_total", total((s) => `p_${s}`)],
  ["b_magnitude", `sqrt(${square(B)})`],
];

/** The dissipation measure is that of Zenitani, Hesse, Klimas and Kuznetsova 2011. */
const IN_ELECTRONS_FRAME: Entry[] = [
  [
    "_b2",
    `${square((k) => `(lorentz_electron*${B(k)} - ${cross(ELECTRON_U, E)(k)})`)} - ${dot(ELECTRON_U, B)}^2`,
  ],
  ["magnetisation", `_b2/(_coupling*(${total((s) => `rho_${s}*_h_${s}`)}))`],
  ["beta", "2*_coupling*p_total/_b2"],
  [
    "dissipation",
    `lorentz_electron*(${dot(J, (k) => `(${E(k)} + ${cross(ELECTRON_V, B)(k)})`)} - charge*${dot(ELECTRON_V, E)})`,
  ],
];

/** The electrons' momentum equation, solved for E. Friction is as in src/physics/sources.ts. */
const OHMS_LAW: Entry[] = [
  [
    "_drift",
    `0.5*(_r_ion + _r_electron)/(_r_ion - _r_electron)*(${square(named("_slip_#"))} - (lorentz_ion - lorentz_electron)^2)/(${total((s) => `_r_${s}*_density_${s}`)})`,
  ],
  ...AXIS_NAMES.flatMap((k): Entry[] => [
    [`_slip_${k}`, `u${k}_ion - u${k}_electron`],
    [`ohm_ideal_${k}`, cross(B, ION_V)(k)],
    [`ohm_hall_${k}`, cross((i) => `(${ION_V(i)} - ${ELECTRON_V(i)})`, B)(k)],
    [`ohm_pressure_${k}`, `dd${k}(p_electron)/_charge_electron`],
    [
      `ohm_inertia_${k}`,
      `${dot(ELECTRON_V, (i) => `dd${i}(_h_electron*u${k}_electron)`)}/_r_electron`,
    ],
    [
      `ohm_friction_${k}`,
      `resistivity*_density_ion/lorentz_electron*(_slip_${k} + _drift*(${total((s) => `_r_${s}*_density_${s}*u${k}_${s}`)}))`,
    ],
    // ∂(hu)/∂t over r. One state has no time derivative, so the equation itself supplies it.
    [
      `ohm_unsteady_${k}`,
      [E(k), ...OHM_TERMS.slice(0, -1).map((term) => `ohm_${term}_${k}`)].join(" - "),
    ],
  ]),
];

import { ELECTRIC, MAGNETIC, MASS, MOMENTUM, PRESSURE, TAU, squaredNorm } from "./layout.ts";
import type { Plasma, Primitive, Species } from "./layout.ts";
import { energyMargin } from "./recovery.ts";
import { enthalpy } from "./state.ts";

/** Adds the Lorentz force on each species, its power and its current, for the given charge densities. */
export function electromagneticSource(
  plasma: Plasma,
  charges: Float64Array,
  nodes: Float64Array,
  node: number,
  rate: Float64Array,
  out: number,
): void {
  const bx = nodes[node + MAGNETIC];
  const by = nodes[node + MAGNETIC + 1];
  const bz = nodes[node + MAGNETIC + 2];
  const ex = nodes[node + ELECTRIC];
  const ey = nodes[node + ELECTRIC + 1];
  const ez = nodes[node + ELECTRIC + 2];
  for (let s = 0; s < 2; s++) {
    const from = node + plasma.species[s].offset;
    const at = out + plasma.species[s].offset;
    const charge = charges[s];
    const perMomentum = charge / (nodes[from + TAU] + nodes[from + MASS] + nodes[from + PRESSURE]);
    const jx = perMomentum * nodes[from + MOMENTUM];
    const jy = perMomentum * nodes[from + MOMENTUM + 1];
    const jz = perMomentum * nodes[from + MOMENTUM + 2];
    rate[at + MOMENTUM] += charge * ex + jy * bz - jz * by;
    rate[at + MOMENTUM + 1] += charge * ey + jz * bx - jx * bz;
    rate[at + MOMENTUM + 2] += charge * ez + jx * by - jy * bx;
    rate[at + TAU] += jx * ex + jy * ey + jz * ez;
    rate[out + ELECTRIC] -= plasma.coupling * jx;
    rate[out + ELECTRIC + 1] -= plasma.coupling * jy;
    rate[out + ELECTRIC + 2] -= plasma.coupling * jz;
  }
}

/**
 * Adds R = −η ωp²/(rᵢ − rₑ) (j − ρ₀Φ), with Φ = Σr²ρu/ωp², to the ions and −R to the electrons.
 * Through the slip Δ = uᵢ − uₑ it is η rᵢrₑρᵢρₑ (Δ + ½Δ·Δ Φ (rᵢ + rₑ)/(rᵢ − rₑ)), which is
 * exactly zero for species that move together.
 */
export function frictionSource(
  plasma: Plasma,
  fluids: readonly Primitive[],
  rate: Float64Array,
  out: number,
  resistivity = plasma.resistivity,
): void {
  const ion = fluids[0];
  const electron = fluids[1];
  const ri = plasma.species[0].chargeToMass;
  const re = plasma.species[1].chargeToMass;
  const wi = ri * ri * ion.rho;
  const we = re * re * electron.rho;
  const dx = ion.ux - electron.ux;
  const dy = ion.uy - electron.uy;
  const dz = ion.uz - electron.uz;
  const dt = ion.lorentzLessOne - electron.lorentzLessOne;
  const slip = 0.5 * (dx * dx + dy * dy + dz * dz - dt * dt);
  const strength = resistivity * ri * re * ion.rho * electron.rho;
  const drift = (slip * (ri + re)) / ((ri - re) * (wi + we));
  const fx = strength * (dx + drift * (wi * ion.ux + we * electron.ux));
  const fy = strength * (dy + drift * (wi * ion.uy + we * electron.uy));
  const fz = strength * (dz + drift * (wi * ion.uz + we * electron.uz));
  const power =
    strength * (dt + drift * (wi * (1 + ion.lorentzLessOne) + we * (1 + electron.lorentzLessOne)));
  for (let s = 0; s < 2; s++) {
    const at = out + plasma.species[s].offset;
    const sign = 1 - 2 * s;
    rate[at + MOMENTUM] += sign * fx;
    rate[at + MOMENTUM + 1] += sign * fy;
    rate[at + MOMENTUM + 2] += sign * fz;
    rate[at + TAU] += sign * power;
  }
}

/** One species' part of ωp², with its enthalpy as inertia. */
export function plasmaFrequencySquared(plasma: Plasma, species: Species, w: Primitive): number {
  return (plasma.coupling * species.chargeToMass ** 2 * w.rho) / enthalpy(species, w);
}

/**
 * How fast the sources act at a point: the upper-hybrid frequency √(ωp² + Ωc²) plus the friction
 * rate. Enthalpy is inertia, so each has 1/h in it.
 */
export function sourceRate(
  plasma: Plasma,
  fluids: readonly Primitive[],
  nodes: Float64Array,
  node: number,
  resistivity = plasma.resistivity,
): number {
  const field2 = squaredNorm(nodes, node + MAGNETIC) + squaredNorm(nodes, node + ELECTRIC);
  let plasma2 = 0;
  let cyclotron2 = 0;
  let mobility = 0;
  let drag = resistivity;
  for (let s = 0; s < 2; s++) {
    const w = fluids[s];
    const r = plasma.species[s].chargeToMass;
    const h = enthalpy(plasma.species[s], w);
    const gyration = r / (h * (1 + w.lorentzLessOne));
    plasma2 += plasmaFrequencySquared(plasma, plasma.species[s], w);
    cyclotron2 = Math.max(cyclotron2, gyration * gyration * field2);
    mobility += 1 / (w.rho * h);
    drag *= Math.abs(r) * w.rho;
  }
  return Math.sqrt(plasma2 + cyclotron2) + drag * mobility;
}

/** |e|: the electric field in the fluid's frame, for the B and E at `node`, or for their rates. */
export function restField(w: Primitive, nodes: Float64Array, node: number): number {
  let squared = 0;
  let power = 0;
  for (let k = 0; k < 3; k++) {
    const second = k === 2 ? 0 : k + 1;
    const third = 3 - k - second;
    const turn =
      w.u(second) * nodes[node + MAGNETIC + third] - w.u(third) * nodes[node + MAGNETIC + second];
    const force = (1 + w.lorentzLessOne) * nodes[node + ELECTRIC + k] + turn;
    squared += force * force;
    power += w.u(k) * nodes[node + ELECTRIC + k];
  }
  return Math.sqrt(Math.max(squared - power * power, 0));
}

/**
 * √(𝓔² − D² − M²): the largest impulse that a state can take in one explicit stage. A straight step
 * along the force gains kinetic energy at second order, and cold gas has little heat to pay with.
 */
export function safeImpulse(nodes: Float64Array, at: number): number {
  const margin = Math.max(energyMargin(nodes, at), Number.EPSILON * nodes[at + TAU]);
  return Math.sqrt(margin * (2 * (nodes[at + TAU] + nodes[at + MASS]) - margin));
}

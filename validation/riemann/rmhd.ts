// Ideal relativistic MHD of an ideal gas along x, in Heaviside units. It shares nothing with src/.
import { dot, plus, scaled } from "./algebra.ts";
import type { Vector } from "./algebra.ts";

/** The proper density and pressure, the three-velocity, and the transverse field. */
export interface State {
  readonly rho: number;
  readonly p: number;
  readonly vx: number;
  readonly vy: number;
  readonly vz: number;
  readonly by: number;
  readonly bz: number;
}

/** What is the same on both sides of every wave. */
export interface Medium {
  readonly gamma: number;
  readonly bx: number;
}

/** (ln ρ, ln p, ux, uy, uz, By, Bz), in which every point is a physical state. */
export type Point = Vector;
/** Whether a wave runs to the left or to the right through the fluid. */
export type Direction = -1 | 1;
export type Family = "fast" | "slow";

/** A state with its four-velocity u, its four-field b, and its enthalpy density ρh. */
interface Covariant {
  readonly rho: number;
  readonly p: number;
  readonly u: Vector;
  readonly b: Vector;
  readonly bSquared: number;
  readonly enthalpy: number;
}

export function pointOf({ rho, p, vx, vy, vz, by, bz }: State): Point {
  const v = [vx, vy, vz];
  return [Math.log(rho), Math.log(p), ...scaled(v, 1 / Math.sqrt(1 - dot(v, v))), by, bz];
}

export function stateOf([logRho, logP, ux, uy, uz, by, bz]: Point): State {
  const [vx, vy, vz] = scaled([ux, uy, uz], 1 / Math.hypot(1, ux, uy, uz));
  return { rho: Math.exp(logRho), p: Math.exp(logP), vx, vy, vz, by, bz };
}

/** The product of two four-vectors, with the signature (−, +, +, +). */
function minkowski(a: Vector, b: Vector): number {
  return dot(a, b) - 2 * a[0] * b[0];
}

function covariant([logRho, logP, ux, uy, uz, by, bz]: Point, { gamma, bx }: Medium): Covariant {
  const [rho, p] = [Math.exp(logRho), Math.exp(logP)];
  const u = [Math.hypot(1, ux, uy, uz), ux, uy, uz];
  const b0 = ux * bx + uy * by + uz * bz;
  const b = scaled(plus([0, bx, by, bz], u, b0), 1 / u[0]);
  return { rho, p, u, b, bSquared: minkowski(b, b), enthalpy: rho + (gamma / (gamma - 1)) * p };
}

/** By and Bz, from Bⁱ = bⁱu⁰ − b⁰uⁱ. */
function transverseField(u: Vector, b: Vector): Vector {
  return [2, 3].map((i) => b[i] * u[0] - b[0] * u[i]);
}

export function totalPressure(point: Point, medium: Medium): number {
  const { p, bSquared } = covariant(point, medium);
  return p + bSquared / 2;
}

/** The densities of mass, energy, momentum, By and Bz, and their fluxes along x. */
export function conservationLaw(point: Point, medium: Medium): { density: Vector; flux: Vector } {
  const { rho, p, u, b, bSquared, enthalpy } = covariant(point, medium);
  const along = (m: number): Vector => [
    rho * u[m],
    ...u.map((_, n) => {
      const metric = m === n ? 2 * m - 1 : 0;
      return (enthalpy + bSquared) * u[m] * u[n] - b[m] * b[n] + (p + bSquared / 2) * metric;
    }),
    ...[2, 3].map((i) => b[i] * u[m] - b[m] * u[i]),
  ];
  return { density: along(0), flux: along(1) };
}

/** √(ρh + b²) u ± b, along which an Alfvén wave travels. */
function alfvenRay(state: Covariant, { bx }: Medium, direction: Direction): Vector {
  const { u, b, bSquared, enthalpy } = state;
  return plus(scaled(u, Math.sqrt(enthalpy + bSquared)), b, direction * Math.sign(bx));
}

/** A root of the magnetosonic quartic. The Alfvén speed parts the slow root from the fast. */
export function waveSpeed(
  point: Point,
  medium: Medium,
  family: Family,
  direction: Direction,
): number {
  const state = covariant(point, medium);
  const { p, u, b, bSquared, enthalpy } = state;
  const soundSquared = (medium.gamma * p) / enthalpy;
  const quartic = (speed: number): number => {
    const [uu, bb] = [(u[1] - speed * u[0]) ** 2, (b[1] - speed * b[0]) ** 2];
    const stiffness = (bSquared + enthalpy * soundSquared) * uu - soundSquared * bb;
    return enthalpy * (1 - soundSquared) * uu * uu - (1 - speed * speed) * stiffness;
  };
  const ray = alfvenRay(state, medium, direction);
  let negative = ray[1] / ray[0];
  let positive: number = family === "fast" ? direction : u[1] / u[0];
  for (let halving = 0; halving < 54; halving++) {
    const middle = (negative + positive) / 2;
    if (quartic(middle) > 0) positive = middle;
    else negative = middle;
  }
  return positive;
}

/** The change of a point with ln ρ in the magnetosonic wave of that speed. */
export function eigenvector(point: Point, medium: Medium, speed: number): Vector {
  const { u, b, enthalpy } = covariant(point, medium);
  // In the fluid's frame the wave has the unit normal n and the phase speed c.
  const drift = u[1] - speed * u[0];
  const length = Math.sqrt(1 - speed * speed + drift * drift);
  const n = scaled(plus([speed, 1, 0, 0], u, drift), 1 / length);
  const c = -drift / length;
  const bNormal = minkowski(b, n);
  const bAcross = plus(b, n, -bNormal);
  const shear = (bNormal * (1 - c * c)) / (bNormal ** 2 - c * c * (enthalpy + bNormal ** 2));
  const du = scaled(plus(n, bAcross, shear), c);
  const db = plus(scaled(bAcross, 1 - bNormal * shear), u, minkowski(b, du));
  return [1, medium.gamma, ...du.slice(1), ...plus(transverseField(du, b), transverseField(u, db))];
}

/** An Alfvén discontinuity turns u and b in the plane normal to its ray and to its front's normal. */
export function rotation(
  point: Point,
  medium: Medium,
  direction: Direction,
  angle: number,
): { speed: number; behind: Point } {
  const state = covariant(point, medium);
  const ray = alfvenRay(state, medium, direction);
  const speed = ray[1] / ray[0];
  const unitAcross = (vector: Vector, others: Vector[]): Vector => {
    const rest = others.reduce((v, e) => plus(v, e, -minkowski(v, e) / minkowski(e, e)), vector);
    return scaled(rest, 1 / Math.sqrt(minkowski(rest, rest)));
  };
  const first = unitAcross([0, 0, 1, 0], [ray, [speed, 1, 0, 0]]);
  const second = unitAcross([0, 0, 0, 1], [ray, [speed, 1, 0, 0], first]);
  const [shrink, sin] = [Math.cos(angle) - 1, Math.sin(angle)];
  const [u, b] = [state.u, state.b].map((vector) => {
    const [y, z] = [minkowski(vector, first), minkowski(vector, second)];
    return plus(plus(vector, first, shrink * y - sin * z), second, shrink * z + sin * y);
  });
  return { speed, behind: [point[0], point[1], ...u.slice(1), ...transverseField(u, b)] };
}

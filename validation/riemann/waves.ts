// The states that one fast or slow wave can join to a given state ahead of it.
import { newton, norm, plus, scaled } from "./algebra.ts";
import type { Vector } from "./algebra.ts";
import { conservationLaw, eigenvector, totalPressure, waveSpeed } from "./rmhd.ts";
import type { Direction, Family, Medium, Point } from "./rmhd.ts";

/** The state just behind x/t = speed. A jump is one of these, and a fan is many. */
export interface Front {
  readonly speed: number;
  readonly behind: Point;
}

const FAN_STEP = 0.01;
const SHOCK_STEP = 0.2;
const MOST_STEPS = 400;
/** A weaker shock follows the fan's curve, which is right to the cube of its strength. */
const WEAKEST_SHOCK = 1e-4;

/**
 * A shock if the strength is positive, and otherwise a fan. The strength is a distance between
 * points, with B in units of √(total pressure): unlike ρ or p, it still grows near a switch-off.
 */
export function magnetosonicWave(
  ahead: Point,
  medium: Medium,
  family: Family,
  direction: Direction,
  strength: number,
): Front[] {
  const fieldUnit = Math.sqrt(totalPressure(ahead, medium));
  const distance = (change: Vector): number =>
    norm(change.map((value, i) => (i < 5 ? value : value / fieldUnit)));
  const speedAt = (point: Point): number => waveSpeed(point, medium, family, direction);
  const tangent = (point: Point): Vector => {
    const change = eigenvector(point, medium, speedAt(point));
    return scaled(change, 1 / distance(change));
  };
  return strength > WEAKEST_SHOCK
    ? [shock(ahead, medium, [...tangent(ahead), speedAt(ahead)], distance, strength)]
    : integralCurve(ahead, tangent, strength).map((behind) => ({ speed: speedAt(behind), behind }));
}

/** By the classical Runge-Kutta method. */
function integralCurve(start: Point, tangent: (point: Point) => Vector, length: number): Point[] {
  const steps = Math.min(Math.ceil(Math.abs(length) / FAN_STEP), MOST_STEPS);
  const h = length / steps;
  const points = [start];
  for (let i = 0; i < steps; i++) {
    const k1 = tangent(points[i]);
    const k2 = tangent(plus(points[i], k1, h / 2));
    const k3 = tangent(plus(points[i], k2, h / 2));
    const k4 = tangent(plus(points[i], k3, h));
    points.push(plus(points[i], plus(plus(k1, k4), plus(k2, k3), 2), h / 6));
  }
  return points;
}

/**
 * Follows the jump conditions ⟦F⟧ = λ⟦U⟧ out from the linear wave, which keeps to its family. The
 * unknowns are the jump over its distance, and then λ.
 */
function shock(
  ahead: Point,
  medium: Medium,
  linearWave: Vector,
  distance: (change: Vector) => number,
  strength: number,
): Front {
  const before = conservationLaw(ahead, medium);
  const steps = Math.min(4 + Math.ceil(strength / SHOCK_STEP), MOST_STEPS);
  let [previous, current] = [linearWave, linearWave];
  for (let i = 1; i <= steps; i++) {
    const conditions = (unknowns: Vector): Vector => {
      const after = conservationLaw(plus(ahead, unknowns, (strength * i) / steps), medium);
      const [flux, density] = [
        plus(after.flux, before.flux, -1),
        plus(after.density, before.density, -1),
      ];
      return [...plus(flux, density, -unknowns[7]), distance(unknowns.slice(0, 7)) - 1];
    };
    [previous, current] = [current, newton(conditions, plus(scaled(current, 2), previous, -1))];
  }
  return { speed: current[7], behind: plus(ahead, current, strength) };
}

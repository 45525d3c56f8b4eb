// The exact Riemann problem: Newton's method on the waves' strengths, until the two sides meet.
import { newton, plus } from "./algebra.ts";
import type { Vector } from "./algebra.ts";
import { pointOf, rotation, stateOf, totalPressure } from "./rmhd.ts";
import type { Direction, Medium, Point, State } from "./rmhd.ts";
import { magnetosonicWave } from "./waves.ts";
import type { Front } from "./waves.ts";

/** The state at x/t. */
export type Solution = (speed: number) => State & { readonly bx: number };

/** A side's fast strength, Alfvén angle and slow strength. waves.ts defines a strength. */
export type Strengths = readonly [fast: number, angle: number, slow: number];

/** A side's state, its waves from the outside in, and the state that they leave at the contact. */
interface Side {
  readonly outer: Point;
  readonly waves: readonly (readonly Front[])[];
  readonly inner: Point;
}

/** A wave that changes no part of a point by this much is left out. */
const NEGLIGIBLE = 1e-7;

/**
 * The solution with no compound wave and no vacuum. Newton's method starts from `guess`, for the
 * left and the right. Seven strong waves may need one, and it throws if it does not converge.
 */
export function solveRiemann(
  left: State,
  right: State,
  gamma: number,
  bx: number,
  guess: readonly [Strengths, Strengths] = [
    [0, 0, 0],
    [0, 0, 0],
  ],
): Solution {
  // A field along the flow exerts no force.
  const isAligned = [left, right].every(({ vy, vz, by, bz }) => Math.hypot(vy, vz, by, bz) === 0);
  const medium = { gamma, bx: isAligned ? 0 : bx };
  const start = guess.flatMap((strengths) => strengths.slice(0, medium.bx === 0 ? 1 : 3));
  const sidesOf = (strengths: Vector): Side[] => [
    crossWaves(pointOf(left), medium, -1, strengths.slice(0, start.length / 2)),
    crossWaves(pointOf(right), medium, 1, strengths.slice(start.length / 2)),
  ];
  const mismatch = (strengths: Vector): Vector => {
    const [a, b] = sidesOf(strengths).map(({ inner }) => continuousAtContact(inner, medium));
    return plus(a, b, -1);
  };
  const strengths = newton(mismatch, start);
  if (strengths.some(Number.isNaN))
    throw new Error("The exact Riemann solver did not converge: give it a nearer guess.");
  const [leftSide, rightSide] = sidesOf(strengths);
  const contact = stateOf(leftSide.inner).vx;
  return (speed) => ({
    ...stateOf(speed < contact ? sample(leftSide, -1, speed) : sample(rightSide, 1, speed)),
    bx,
  });
}

/** With no normal field, a side has only its fast wave. */
function crossWaves(outer: Point, medium: Medium, direction: Direction, strengths: Vector): Side {
  const waves: Front[][] = [];
  let inner = outer;
  for (const [i, strength] of strengths.entries()) {
    const wave =
      i === 1
        ? [rotation(inner, medium, direction, strength)]
        : magnetosonicWave(inner, medium, i === 0 ? "fast" : "slow", direction, strength);
    const { behind } = wave[wave.length - 1];
    if (plus(behind, inner, -1).some((change) => Math.abs(change) > NEGLIGIBLE)) waves.push(wave);
    inner = behind;
  }
  return { outer, waves, inner };
}

/** All but ρ. With no normal field the contact may also carry shear and a current. */
function continuousAtContact(point: Point, medium: Medium): Vector {
  if (medium.bx !== 0) return point.slice(1);
  return [Math.log(totalPressure(point, medium)), Math.atanh(stateOf(point).vx)];
}

/** A fan is linear between its fronts. */
function sample({ outer, waves }: Side, direction: Direction, speed: number): Point {
  let point = outer;
  for (const wave of waves) {
    const next = wave.findIndex((front) => direction * (speed - front.speed) > 0);
    if (next === 0) break;
    if (next > 0) {
      const [from, to] = [wave[next - 1], wave[next]];
      const fraction = (speed - from.speed) / (to.speed - from.speed);
      return plus(from.behind, plus(to.behind, from.behind, -1), fraction);
    }
    point = wave[wave.length - 1].behind;
  }
  return point;
}

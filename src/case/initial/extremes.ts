import { ELECTRIC, MAGNETIC, MASS, PRESSURE, TAU, squaredNorm } from "../../physics/layout.ts";
import { oncePer } from "../../support/memo.ts";
import { gridOf } from "../case.ts";
import type { Case } from "../case.ts";
import { InitialState } from "./initial.ts";

export interface Extremes {
  /** Of any species' density, pressure or energy density, and of B² + E². */
  readonly least: number;
  readonly most: number;
  /** Of both species together. */
  readonly leastPressure: number;
  readonly mostFieldEnergy: number;
}

/** The range of the initial data, as far as their samples show. */
export const initialExtremes = oncePer((problem: Case): Extremes => {
  const { species, coupling } = problem.plasma;
  let [least, most, leastPressure, mostField] = [Infinity, 0, Infinity, 0];
  for (const { node } of new InitialState(problem, gridOf(problem)).samples()) {
    mostField = Math.max(mostField, squaredNorm(node, MAGNETIC) + squaredNorm(node, ELECTRIC));
    let pressure = 0;
    for (const { offset } of species) {
      least = Math.min(least, node[offset + MASS], node[offset + PRESSURE]);
      most = Math.max(most, node[offset + MASS], node[offset + TAU]);
      pressure += node[offset + PRESSURE];
    }
    leastPressure = Math.min(leastPressure, pressure);
  }
  const mostFieldEnergy = mostField / (2 * coupling);
  return { least, most: Math.max(most, mostField), leastPressure, mostFieldEnergy };
});

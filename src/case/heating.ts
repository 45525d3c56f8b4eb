// What a case does with the energy that the scheme damps out of the field.
import type { Case } from "./case.ts";
import { initialExtremes } from "./initial/extremes.ts";

/** A plasma is cold where its pressure is under this fraction of the field's largest energy density. */
const COLD = 0.05;

/** Whether any fluid may receive it. */
export function heats({ fieldHeating, plasma }: Case): boolean {
  return fieldHeating && plasma.species.some(({ chargeToMass }) => chargeToMass !== 0);
}

/**
 * Whether it could matter. It cannot in a warm plasma with no limiter and no drive, which takes it
 * all back. Such a case is spared the work of withholding any, and of telling where it went.
 */
export function watchesHeat(problem: Case): boolean {
  const { limiter, flux, forcing, inflow } = problem;
  if (limiter !== "none" || flux !== "llf" || forcing.length > 0 || inflow || !heats(problem))
    return true;
  const { leastPressure, mostFieldEnergy } = initialExtremes(problem);
  return leastPressure < COLD * mostFieldEnergy;
}

/** In skin depths. With 0 the fluids take all, however thin they are. */
export function heatingWidth(problem: Case): number {
  return watchesHeat(problem) ? problem.heatingWidth : 0;
}

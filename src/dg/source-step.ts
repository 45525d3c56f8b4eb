// How the sources bear on the time step, and whether a step treats them implicitly.

export const SOURCE_METHODS = ["auto", "explicit", "implicit"] as const;
export type SourceMethod = (typeof SOURCE_METHODS)[number];

/** The third-order method then takes 0.2% off an oscillation in a period. */
export const DEFAULT_SOURCE_CFL = 0.2;
/** Just under √3, above which that method amplifies it. */
export const STABLE_SOURCE_CFL = 1.7;
/** At the default `sourceCfl`. Twice this would be safe, but would heat gyrating gas eight times as fast. */
const SAFE_IMPULSE_SHARE = 0.35;
/**
 * The force passes through zero, and rates are used up to 8 steps late. So the acceleration also
 * has the root of this many times the force's growth over the safe impulse.
 */
export const GROWTH_WEIGHT = 2;

/** Steps between probes of the rates: when they are near to setting the step, far from it, or calm. */
export const PROBE_EVERY = { near: 4, far: 32, calm: 128 };
/** Rates that double in `far` steps use up a margin of 2 in that time, and this one in `calm` steps. */
const CALM_MARGIN = 2 ** (PROBE_EVERY.calm / PROBE_EVERY.far);
/** The most by which calm rates have grown since the probe before. */
const CALM_GROWTH = 1.25;
/**
 * How many explicit steps "auto" takes for one implicit step, before it turns to those and back. An
 * implicit step costs two or three explicit ones, and is less accurate.
 */
const WORTH = { leaving: 4, returning: 2 };

/** Each is the largest in the domain. */
export interface SourceRates {
  /** Of oscillation, gyration and friction. */
  readonly fastest: number;
  /** The Lorentz force over the impulse that gas can take in one explicit stage. */
  readonly acceleration: number;
  /** The electric field in a fluid's frame. */
  readonly field: number;
  /** The acceleration that a unit of such a field would mean for the coldest gas. */
  readonly accelerationPerField: number;
}

export const NO_RATES: SourceRates = {
  fastest: 0,
  acceleration: 0,
  field: 0,
  accelerationPerField: 0,
};

export function largerRates(a: SourceRates, b: SourceRates): SourceRates {
  return {
    fastest: Math.max(a.fastest, b.fastest),
    acceleration: Math.max(a.acceleration, b.acceleration),
    field: Math.max(a.field, b.field),
    accelerationPerField: Math.max(a.accelerationPerField, b.accelerationPerField),
  };
}

/** The longest steps that waves allow each method, and the bound on an explicit Δt × rate. */
export interface StepLimits {
  readonly method: SourceMethod;
  readonly explicit: number;
  readonly implicit: number;
  readonly sourceCfl: number;
}

/** The longest step for explicit sources. No `sourceCfl` lets it take cold gas past its safe impulse. */
export function sourceStep({ sourceCfl }: StepLimits, rates: SourceRates): number {
  const impulseShare = SAFE_IMPULSE_SHARE * Math.min(sourceCfl / DEFAULT_SOURCE_CFL, 1);
  return Math.min(sourceCfl / rates.fastest, impulseShare / rates.acceleration);
}

export function longestStep(limits: StepLimits, rates: SourceRates, implicit: boolean): number {
  return implicit ? limits.implicit : Math.min(limits.explicit, sourceStep(limits, rates));
}

/** Whether the rates are steady, and so far from setting the step that a late probe is safe. */
export function areCalm(limits: StepLimits, before: SourceRates, now: SourceRates): boolean {
  const allowed = (rates: SourceRates): number =>
    Math.min(sourceStep(limits, rates), 1 / (rates.field * rates.accelerationPerField));
  return allowed(now) >= Math.max(CALM_MARGIN * limits.explicit, allowed(before) / CALM_GROWTH);
}

/** The two thresholds keep a rate near either from making "auto" waver. */
export function choosesImplicit(
  limits: StepLimits,
  rates: SourceRates,
  wasImplicit: boolean,
): boolean {
  if (limits.method !== "auto") return limits.method === "implicit";
  return (
    longestStep(limits, rates, false) * WORTH[wasImplicit ? "returning" : "leaving"] <
    limits.implicit
  );
}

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

/** Rates are used some steps late. A stage that finds its rate × Δt so many times `sourceCfl` is taken again. */
export const OUTRUN_FACTOR = 2.5;
/** Fast gas may lose this share of its energy between a probe and the last step that relies on it. */
const MOST_SLOWING = 0.3;
/** An oscillation with this share of the energy keeps "auto" explicit, for up to so many times the steps. */
export const LARGE_OSCILLATION = { share: 0.1, worth: 100 };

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
  /** Of the forcing's answer to the state. It is explicit in either kind of step. */
  readonly forcing: number;
  /** The rate at which fast gas can come to rest, where the other rates are Γ times as high. */
  readonly slowing: number;
  /** The energy density of plasma oscillations, in cells whose sources would shorten the step. */
  readonly oscillation: number;
  /** That, with the fluids' kinetic and thermal energy density, in any cell. */
  readonly energy: number;
}

/** In the order in which the kernels write them. */
export const RATE_NAMES = [
  ...(["fastest", "acceleration", "field", "accelerationPerField"] as const),
  ...(["forcing", "slowing", "oscillation", "energy"] as const),
];

export function ratesOf(value: (name: keyof SourceRates, index: number) => number): SourceRates {
  const entries = RATE_NAMES.map((name, index) => [name, value(name, index)]);
  return Object.fromEntries(entries) as Record<keyof SourceRates, number>;
}

export const NO_RATES = ratesOf(() => 0);

export function largerRates(a: SourceRates, b: SourceRates): SourceRates {
  return ratesOf((name) => Math.max(a[name], b[name]));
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
  return Math.min(
    sourceCfl / Math.max(rates.fastest, rates.forcing),
    impulseShare / rates.acceleration,
  );
}

export function longestStep(limits: StepLimits, rates: SourceRates, implicit: boolean): number {
  return implicit
    ? Math.min(limits.implicit, limits.sourceCfl / rates.forcing)
    : Math.min(limits.explicit, sourceStep(limits, rates));
}

/** The most explicit steps between probes for which no fast gas comes to rest unseen. */
export function stepsBeforeRest(limits: StepLimits, rates: SourceRates): number {
  return MOST_SLOWING / (2 * rates.slowing * longestStep(limits, rates, false));
}

/** The share of the energy that implicit steps could damp away. */
export function oscillationShare({ oscillation, energy }: SourceRates): number {
  return oscillation / energy || 0;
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
  const oscillates = oscillationShare(rates) > LARGE_OSCILLATION.share;
  const leaving = oscillates ? LARGE_OSCILLATION.worth : WORTH.leaving;
  const worth = wasImplicit ? WORTH.returning : leaving;
  return longestStep(limits, rates, false) * worth < longestStep(limits, rates, true);
}

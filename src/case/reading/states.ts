// Reads the states that a case gives: the initial one, and that of [inflow].
import type { Variable } from "../../expression/compiler.ts";
import type { Formula } from "../../expression/parser.ts";
import { FLUID_VARIABLES, SPECIES_NAMES } from "../../physics/layout.ts";
import { MAXWELL_FIELDS } from "../../dg/fields.ts";
import type { Case, GivenState } from "../case.ts";
import { FOUR_VELOCITY, INFLOW_KEYS, POTENTIAL, VELOCITY } from "./schema.ts";
import type { Section } from "./section.ts";

const NONE: Formula = { text: "0", origin: "" };

export function readInitialState(
  fluids: readonly Section[],
  field: Section,
  hasPhi: boolean,
  variables: readonly Variable[],
): GivenState & Pick<Case, "potential"> {
  const fourVelocity = fluids.map((fluid) => givesFourVelocity(fluid) ?? false);
  const gas = fluids.flatMap((fluid, s) => [
    fluid.formula("rho", variables),
    ...(fourVelocity[s] ? FOUR_VELOCITY : VELOCITY).map((key) => fluid.formula(key, variables, 0)),
    fluid.formula("p", variables),
  ]);
  const maxwell = MAXWELL_FIELDS.map((key) =>
    // Left out of the case as run, where it would stand for a choice of "clean".
    key === "phi" && !hasPhi ? field.asFormula(key, 0) : field.formula(key, variables, 0),
  );
  const potential = POTENTIAL.map((key) => (field.has(key) ? field.formula(key, variables) : NONE));
  return {
    formulas: [...gas, ...withCurl(maxwell, potential)],
    potential: potential.some((formula) => formula !== NONE) ? potential : null,
    fourVelocity,
  };
}

/** Adds ∇×A to B. */
function withCurl(maxwell: readonly Formula[], potential: readonly Formula[]): Formula[] {
  return maxwell.map((b, k) => {
    const [second, third] = [(k + 1) % 3, (k + 2) % 3];
    const given = k < 3 && [potential[third], potential[second]].find((a) => a !== NONE);
    if (!given) return b;
    return {
      text: `b + dd${"xyz"[second]}(third) - dd${"xyz"[third]}(second)`,
      origin: given.origin,
      parts: { b, second: potential[second], third: potential[third] },
    };
  });
}

/** A key that is left out has the initial state's formula. */
export function readInflow(
  inflow: Section | null,
  initial: GivenState,
  hasPhi: boolean,
  variables: readonly Variable[],
): GivenState {
  const table = (name: keyof typeof INFLOW_KEYS): Section | null =>
    inflow?.has(name) ? inflow.section(name, INFLOW_KEYS[name]) : null;
  const pick = (
    from: Section | null,
    keys: readonly string[],
    otherwise: readonly Formula[],
  ): Formula[] =>
    keys.map((key, k) => (from?.has(key) ? from.formula(key, variables) : otherwise[k]));
  const species = SPECIES_NAMES.map((name, s) => {
    const fluid = table(name);
    const [rho, x, y, z, p] = initial.formulas.slice(s * FLUID_VARIABLES);
    const four = (fluid && givesFourVelocity(fluid)) ?? initial.fourVelocity[s];
    const converted = [x, y, z].map(({ origin }, k) => ({
      text: four
        ? `${"xyz"[k]}/sqrt(1 - x^2 - y^2 - z^2)`
        : `${"xyz"[k]}/sqrt(1 + x^2 + y^2 + z^2)`,
      origin,
      parts: { x, y, z },
    }));
    const velocity = four === initial.fourVelocity[s] ? [x, y, z] : converted;
    return {
      four,
      formulas: pick(
        fluid,
        ["rho", ...(four ? FOUR_VELOCITY : VELOCITY), "p"],
        [rho, ...velocity, p],
      ),
    };
  });
  const field = table("field");
  if (field?.has("phi") && !hasPhi)
    field.fail("phi", 'physics.gauss_law = "carry" has no cleaning potential φ.');
  const maxwell = pick(field, MAXWELL_FIELDS, initial.formulas.slice(2 * FLUID_VARIABLES));
  return {
    formulas: [...species.flatMap(({ formulas }) => formulas), ...maxwell],
    fourVelocity: species.map(({ four }) => four),
  };
}

/** Null if the table gives no velocity. */
function givesFourVelocity(fluid: Section): boolean | null {
  const four = FOUR_VELOCITY.find((key) => fluid.has(key));
  const three = VELOCITY.find((key) => fluid.has(key));
  if (four && three)
    fluid.fail(three, `${four} is given too. Use ux, uy, uz or vx, vy, vz, not both.`);
  return four ? true : three ? false : null;
}

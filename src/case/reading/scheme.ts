// The [scheme] table.
import type { Plasma } from "../../physics/layout.ts";
import { LIMITERS } from "../../dg/limiters.ts";
import type { Order } from "../../dg/lobatto.ts";
import { DEFAULT_SOURCE_CFL, SOURCE_METHODS } from "../../dg/source-step.ts";
import type { SourceMethod } from "../../dg/source-step.ts";
import type { Definitions } from "../../expression/compiler.ts";
import { FLUXES } from "../case.ts";
import type { Case } from "../case.ts";
import type { Overrides } from "./document.ts";
import { NOT_NEGATIVE, POSITIVE } from "./section.ts";
import type { Rule, Section } from "./section.ts";

/** The keys that give the scheme of the paper. */
export const PAPER_SCHEME: Overrides = {
  "physics.gauss_law": "clean",
  "scheme.field_heating": false,
};

/** What a run meant whose recorded case has none of these keys. */
export const FIRST_ORDER_SCHEME: Overrides = {
  "scheme.subcell_order": 1,
  "scheme.flux": "llf",
  "scheme.spare_smooth_field": false,
  "scheme.heating_width": 0,
};

const ORDER: Rule = { holds: (value) => [2, 3, 4].includes(value), wants: "2, 3 or 4" };
const SUBCELL_ORDER: Rule = { holds: (value) => value === 1 || value === 2, wants: "1 or 2" };
/** In skin depths. */
const HEATING_WIDTH = 0.08;

type Scheme = Pick<
  Case,
  | "order"
  | "cfl"
  | "limiter"
  | "tvbConstant"
  | "acousticLlf"
  | "fieldHeating"
  | "heatingWidth"
  | "sourceCfl"
>;

export function readScheme(scheme: Section): Scheme {
  const order = scheme.number("order", 3, ORDER) as Order;
  const named: Definitions = [["order", { text: String(order), origin: "" }]];
  return {
    order,
    cfl: scheme.number("cfl", 0.15, POSITIVE, named),
    sourceCfl: scheme.number("source_cfl", DEFAULT_SOURCE_CFL, POSITIVE, named),
    limiter: scheme.choice("limiter", LIMITERS, "none"),
    tvbConstant: scheme.number("tvb_constant", 50, NOT_NEGATIVE),
    acousticLlf: scheme.choice("llf_speed", ["light", "acoustic"], "light") === "acoustic",
    fieldHeating: scheme.flag("field_heating", true),
    heatingWidth: scheme.number("heating_width", HEATING_WIDTH, NOT_NEGATIVE),
  };
}

export function readSources(scheme: Section, plasma: Plasma): SourceMethod {
  const method = scheme.choice("sources", SOURCE_METHODS, "auto");
  if (plasma.carriesGauss) return method;
  if (method === "implicit")
    scheme.fail(
      "sources",
      'implicit sources are unstable with cleaning. Set physics.gauss_law = "carry".',
    );
  return "explicit";
}

/**
 * The keys whose defaults follow the order and the limiter. Only those that are given are recorded,
 * so that a recorded case which is given another order or limiter gets the defaults that suit it.
 */
export function readFaces(
  scheme: Section,
  { order, limiter, fieldHeating }: Scheme,
  plasma: Plasma,
): Pick<Case, "subcellOrder" | "flux" | "sparesSmoothField"> {
  const isPapers = !plasma.carriesGauss && !fieldHeating;
  const usualOrder = isPapers ? 1 : 2;
  const asked = scheme.optionalNumber("subcell_order", SUBCELL_ORDER) ?? usualOrder;
  const isSecondOrder = limiter === "subcell" && asked === 2 && order > 2;
  const usualFlux = isSecondOrder ? "hllc" : "llf";
  const spares = isSecondOrder || (limiter === "tvb" && !isPapers && order > 2);
  return {
    subcellOrder: isSecondOrder ? 2 : 1,
    flux: scheme.has("flux") ? scheme.choice("flux", FLUXES, usualFlux) : usualFlux,
    sparesSmoothField: scheme.has("spare_smooth_field")
      ? scheme.flag("spare_smooth_field", spares)
      : spares,
  };
}

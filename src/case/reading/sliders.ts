// Reads a case's [sliders]: the values of [define] that the page lets one drag.
import { VARIABLES } from "../../expression/compiler.ts";
import { suggest } from "../../support/suggest.ts";
import type { Scope, Section } from "./section.ts";

export interface Slider {
  readonly name: string;
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

/** Call last. A value that nothing uses, as after an override, gets no slider and draws no warning. */
export function readSliders(root: Section, define: Section, scope: Scope): Slider[] {
  if (!root.has("sliders")) return [];
  const table = root.section("sliders", null);
  const used = new Set(scope.used);
  return table.keys.flatMap((name) => {
    if (scope.definitions.some(([known, { data }]) => data && known === name)) return [];
    if (!define.has(name))
      table.fail(name, `[define] has no such name.${suggest(name, define.keys)}`);
    const [low, high, ...more] = table.list(name).map((end) => table.asNumber(name, end));
    if (more.length > 0 || !(high > low))
      table.fail(name, "must be [low, high], with low below high.");
    scope.used.add(name);
    const formula = define.program(name, VARIABLES);
    // An override may have made it vary, and then there is no one value to drag.
    return used.has(name) && formula.isConstant
      ? [{ name, value: formula.evaluate([], NaN)[0], low, high }]
      : [];
  });
}

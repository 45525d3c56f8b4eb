// Small cases, written out as their keys.
import { parseCase } from "../../src/case/reading/parse.ts";
import { valueIn } from "../../src/dg/history-row.ts";

/** Pair plasma of charge to mass ±r, whose species both have `fluid`'s keys. */
export function pairs(r, fluid, more) {
  return parseCase("", "case", {
    domain: { x: [0, 1], cells: 16 },
    time: { end: 0 },
    ion: { charge_to_mass: r, ...fluid },
    electron: { charge_to_mass: -r, ...fluid },
    ...more,
  });
}

export const column = (run, name) => run.clock.history.map((row) => valueIn(row, name));
export const last = (run, name) => column(run, name).at(-1);

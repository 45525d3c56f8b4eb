// Reads a case's [data]. Each entry becomes a definition, whose file src/data reads later.
import { PLACEMENTS } from "../../expression/data/data-field.ts";
import type { Formula } from "../../expression/parser.ts";
import { DATA_KEYS } from "./schema.ts";
import type { Section } from "./section.ts";

export function readData(data: Section, name: string): Formula {
  if (!data.isTable(name))
    data.fail(name, 'must be a table, as in { file = "start.h5", name = "density" }.');
  const entry = data.section(name, DATA_KEYS);
  const isOverride = entry.isOverridden("file");
  const file = entry.text("file");
  const array = entry.has("name") ? entry.text("name") : null;
  const placement = entry.has("points") ? entry.choice("points", PLACEMENTS, "centres") : null;
  const isLinear = entry.choice("interpolation", ["cubic", "linear"], "cubic") === "linear";
  // The checksum of a case as run is not that of a file which an override puts in its place.
  const isStale = isOverride && !entry.isOverridden("checksum");
  const checksum = entry.has("checksum") && !isStale ? entry.text("checksum") : null;
  if (checksum !== null && !/^[\da-f]{8}$/.test(checksum))
    entry.fail("checksum", "must be the 8 hexadecimal digits that a run records. Leave it out.");
  return {
    ...data.asFormula(name, 0),
    data: { file, array, placement, isLinear, checksum, isOverride, table: null },
  };
}

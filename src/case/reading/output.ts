// Reads a case's [output].
import { BASIC_FIELDS } from "../../dg/fields.ts";
import type { Axis } from "../../dg/grid.ts";
import type { Case, Output } from "../case.ts";
import { fieldNamesOf } from "../diagnostics.ts";
import * as schema from "./schema.ts";
import { POSITIVE } from "./section.ts";
import type { Rule, Section } from "./section.ts";

export function readOutput(
  output: Section,
  problem: Pick<Case, "axes" | "start" | "end" | "derived">,
): Output {
  const { axes, start, end } = problem;
  const duration = end - start;
  // Closer output times could not be told apart.
  const resolution = Number((1e-11 * Math.abs(start)).toPrecision(1));
  const interval: Rule = {
    holds: (value) => value > resolution && duration / value <= schema.MAX_OUTPUT_TIMES,
    wants: `above ${resolution} and give at most ${schema.MAX_OUTPUT_TIMES} outputs`,
  };
  const known = fieldNamesOf(problem);
  const fields = output
    .list("fields", fieldNamesOf(problem, BASIC_FIELDS))
    // A command line may give them as one word, "jz,bz".
    .flatMap((item) => (typeof item === "string" ? item.split(",") : [item]))
    .map((name) => {
      if (name === "flux_function" && axes.length > 2)
        output.fail("fields", "a 3D field has no flux_function.");
      return known.find((field) => field === name) ?? output.asChoice("fields", name, known);
    });
  return {
    historyEvery: output.number("history_every", duration / 100 || 1, interval),
    snapshotEvery: output.optionalNumber("snapshot_every", interval),
    checkpointEvery: output.optionalNumber("checkpoint_every", interval),
    fields: [...new Set(fields)],
    imageRefinement: output.optionalNumber("image_refinement", {
      holds: (factor) => factor >= 1,
      wants: "at least 1",
    }),
    reconnectedFlux: output.has("reconnected_flux") ? readFluxLine(output, axes) : null,
  };
}

function readFluxLine(output: Section, axes: readonly Axis[]): Output["reconnectedFlux"] {
  if (axes.length < 2) output.fail("reconnected_flux", "needs a 2D or 3D domain.");
  const line = output.section("reconnected_flux", ["y", "b0"]);
  const { low, high } = axes[1];
  return {
    y: line.number("y", 0, {
      holds: (y) => y >= low && y <= high,
      wants: `within [${low}, ${high}]`,
    }),
    b0: line.number("b0", 1, POSITIVE),
  };
}

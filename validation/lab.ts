import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Engine } from "../src/host/engine.ts";
import { renderPicture } from "../src/host/picture-file.ts";
import type { Panel } from "../src/plot/figure.ts";
import { auditEnergy } from "../src/run/measure/audit.ts";
import { short } from "../src/run/format.ts";
import type { Run } from "../src/run/run.ts";
import { warns } from "./measures.ts";

/** The back ends that run the shaders. The tests hold both to the reference. */
export const COMPILED = ["gpu", "cpu"] as const;
export type Compiled = (typeof COMPILED)[number];

/** What a check works with: those back ends, and a place to report. */
export class Lab {
  readonly engines: Readonly<Record<Compiled, Engine>>;
  readonly lines: string[] = [];
  passed = 0;
  failed = 0;

  constructor(engines: Lab["engines"]) {
    this.engines = engines;
  }

  expect(what: string, value: number, least: number, most: number): void {
    const holds = value >= least && value <= most;
    this[holds ? "passed" : "failed"]++;
    this.lines.push(
      `${holds ? "ok    " : "FAILED"} ${what}: ${short(value)}, wanted ${short(least)} to ${short(most)}`,
    );
  }

  /** A run that is right must not warn of its energy, of the scheme's heat or damping, or of Gauss's law. */
  expectSound(what: string, run: Run): void {
    const { error, converted } = auditEnergy(run.clock.history, run.solver.info.backend);
    this.record(`${what}, energy error and energy converted`, error, converted);
    this.expect(
      `${what}, warnings`,
      ["energy", "heat", "damping", "gauss"].filter((subject) => warns(run, subject)).length,
      0,
      0,
    );
  }

  /** A figure with no bound on it. */
  record(what: string, ...values: number[]): void {
    this.lines.push(`       ${what}: ${values.map((value) => short(value, 5)).join(", ")}`);
  }

  async draw(name: string, picture: Panel): Promise<void> {
    await writeFile(join("docs", "figures", `${name}.png`), await renderPicture(picture));
  }
}

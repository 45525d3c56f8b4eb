import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Engine } from "../src/host/engine.ts";
import { renderPicture } from "../src/host/picture-file.ts";
import type { Picture } from "../src/plot/figure/figure.ts";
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

  /**
   * A run that is right must not warn of its energy, of the scheme's heat or damping, or of Gauss's law.
   * One that is `tooHotForF32` must warn of round-off on the GPU, with an error that round-off explains.
   */
  expectSound(what: string, run: Run, tooHotForF32 = false): void {
    const { backend } = run.solver.info;
    const { error, converted, noise, spoiltByRoundOff } = auditEnergy(run.clock.history, backend);
    const rounds = tooHotForF32 && backend === "gpu";
    if (rounds)
      this.expect(
        `${what}, warning of round-off`,
        Number(spoiltByRoundOff && Math.abs(error) < noise) * warns(run, "energy"),
        1,
        1,
      );
    this.record(`${what}, energy error and energy converted`, error, converted);
    this.expect(
      `${what}, warnings`,
      [...(rounds ? [] : ["energy"]), "heat", "damping", "gauss"].filter((subject) =>
        warns(run, subject),
      ).length,
      0,
      0,
    );
  }

  /** A figure with no bound on it. */
  record(what: string, ...values: number[]): void {
    this.lines.push(`       ${what}: ${values.map((value) => short(value, 5)).join(", ")}`);
  }

  async draw(name: string, picture: Picture): Promise<void> {
    await writeFile(join("docs", "figures", `${name}.png`), await renderPicture(picture));
  }
}

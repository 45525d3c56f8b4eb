import type { Case } from "../../../case/case.ts";
import { Drives, faultNumber } from "../../../case/drives.ts";
import type { Drive } from "../../../case/drives.ts";
import { FixedData } from "../../../case/initial/fixed.ts";
import { COLUMNS } from "../../../dg/fields.ts";
import { oncePerPrecision } from "../precision.ts";
import type { Precision } from "../precision.ts";
import { ExpressionCode } from "./expression-code.ts";
import { HostTerms } from "./host-terms.ts";
import type { Readers } from "./host-terms.ts";
import { Units } from "../units.ts";

/** A case's drives as WGSL functions, which shaders/stage/drives.wgsl calls. */
export class DriveCode {
  readonly code: string;
  /** Of all that a node evaluates in a stage, roughly in additions. */
  readonly cost: number;
  readonly host: HostTerms;
  private readonly problem: Case;
  private readonly drives: Drives;
  private readonly precision: Precision;

  static readonly of = oncePerPrecision(
    (problem, precision): DriveCode => new DriveCode(problem, precision),
  );

  private constructor(problem: Case, precision: Precision) {
    const { split } = (this.drives = Drives.of(problem));
    this.problem = problem;
    this.precision = precision;
    const units = Units.of(problem, precision);
    this.host = new HostTerms(problem, split, units);
    const variables = COLUMNS.map((name) => units.ofVariable(name));
    const conserved = COLUMNS.map((name) => (name.includes("_") ? units.density : units.field));
    const functions = [
      this.routine(
        "forcingValues",
        "forcing",
        conserved.map((unit) => unit / units.length),
      ),
      this.routine("resistivityValues", "resistivity", [units.length]),
      this.routine("spongeValues", "sponge", [1 / units.length]),
      this.routine("inflowValues", "inflow", variables),
      // The sponge's target is the inflow at the time of the stage's result.
      ...(problem.sponge
        ? [this.routine("targetValues", "inflow", variables, split.timeTerms.length)]
        : []),
    ];
    this.code = functions.map(({ code }) => code).join("\n");
    this.cost = functions.reduce((sum, { cost }) => sum + cost, 0);
    this.host.checkLimits("The forcing, resistivity, inflow and sponge of this case", this.cost);
  }

  /** How many numbers `timeValues` gives. */
  get timeCount(): number {
    return 2 * this.drives.split.timeTerms.length;
  }

  /** The terms of time alone, for a stage's input and then for its result. */
  timeValues(from: number, to: number): number[] {
    return [from, to].flatMap((t) => this.host.atTime(t));
  }

  /** A function that gives a drive's values in the device's units, and the number of a fault. */
  private routine(
    name: string,
    drive: Drive,
    units: readonly number[],
    firstTime = 0,
  ): { code: string; cost: number } {
    const outputs = this.drives.terms[drive];
    if (outputs.length === 0) return { code: "", cost: 0 };
    const { graph } = this.drives.split;
    const readers: Readers = {
      place: (i) => `fixedAt(cell, node, ${FixedData.of(this.problem).firstPlaceChannel + i}u)`,
      time: (i) => `params.times[${(firstTime + i) >> 2}][${(firstTime + i) & 3}]`,
    };
    const body = new ExpressionCode(
      graph,
      outputs,
      (term) => this.host.leafOf(term, readers),
      this.precision,
    );
    const checks = outputs.flatMap((term, k) =>
      graph.terms[term].value === 0
        ? []
        : [`fault = select(${faultNumber(drive, k)}u, fault, isFinite(values[${k}]));`],
    );
    const code = [
      `fn ${name}(cell: Cell, node: u32, own: Node, w: Primitive) -> Evaluated {`,
      ...body.lines,
      "var values = array<f32, VARIABLES>();",
      ...outputs.map((term, k) => `values[${k}] = ${body.value(term, Math.log2(units[k]))};`),
      "var fault = NO_FAULT;",
      ...checks.reverse(),
      "return Evaluated(values, fault);",
      "}",
    ];
    return { code: code.join("\n"), cost: body.cost };
  }
}

import type { Case } from "../../../case/case.ts";
import { Drives, faultNumber } from "../../../case/drives.ts";
import type { Drive } from "../../../case/drives.ts";
import { COLUMNS } from "../../../dg/fields.ts";
import { oncePerPrecision } from "../precision.ts";
import type { Precision } from "../precision.ts";
import { drivePlan } from "./drive-plan.ts";
import type { DrivePlan } from "./drive-plan.ts";
import { ExpressionCode } from "./expression-code.ts";
import type { Leaf } from "./expression-code.ts";
import { HostTerms } from "./host-terms.ts";
import type { Readers } from "./host-terms.ts";
import { Units } from "../units.ts";

/** A case's drives as WGSL functions, which shaders/stage/drives.wgsl calls. */
export class DriveCode {
  readonly code: string;
  /** Of all that a node evaluates in a stage, roughly in additions. */
  readonly cost: number;
  readonly host: HostTerms;
  /** The units in which the device gets the plan's `hosted` terms. */
  readonly hostedUnits: readonly number[];
  private readonly plan: DrivePlan;
  private readonly drives: Drives;
  private readonly precision: Precision;

  static readonly of = oncePerPrecision(
    (problem, precision): DriveCode => new DriveCode(problem, precision),
  );

  private constructor(problem: Case, precision: Precision) {
    const { split, hosted } = (this.plan = drivePlan(problem, precision));
    const { terms } = (this.drives = Drives.of(problem));
    this.precision = precision;
    const units = Units.of(problem, precision);
    this.host = new HostTerms(problem, split, units);
    const variables = COLUMNS.map((name) => units.ofVariable(name));
    const rates = COLUMNS.map(
      (name) => (name.includes("_") ? units.density : units.field) / units.length,
    );
    this.hostedUnits = hosted.map((term) => rates[terms.forcing.indexOf(term)]);
    const functions = [
      this.routine("forcingValues", "forcing", rates),
      this.routine("resistivityValues", "resistivity", [units.length]),
      this.routine("spongeValues", "sponge", [1 / units.length]),
      this.routine("inflowValues", "inflow", variables),
      // The sponge's target is the inflow at the time of the stage's result.
      ...(problem.sponge
        ? [this.routine("targetValues", "inflow", variables, split.timeTerms.length)]
        : []),
    ];
    const cost = functions.reduce((sum, each) => sum + each.cost, 0);
    this.host.checkLimit("The forcing, resistivity, inflow and sponge of this case", cost);
    const { forcingRate } = this.drives;
    const answer = [forcingRate ?? []].flat();
    const rate = this.routine("forcingRateValues", "forcing", [1 / units.length], 0, answer);
    const later = this.routine(
      "laterResistivityValues",
      "resistivity",
      [units.length],
      split.timeTerms.length,
    );
    this.code = [...functions, rate, later].map(({ code }) => code).join("\n");
    this.cost = cost + rate.cost;
  }

  /** How many numbers `timeValues` gives. */
  get timeCount(): number {
    return 2 * this.plan.split.timeTerms.length;
  }

  /** The terms of time alone, for a stage's input and then for its result. */
  timeValues(from: number, to: number): number[] {
    return [from, to].flatMap((t) => this.host.atTime(t));
  }

  private hostedLeaf(term: number): Leaf | null {
    const { hosted, fixed } = this.plan;
    const i = hosted.indexOf(term);
    const code = `fixedAt(cell, node, ${fixed.firstSpareChannel + i}u + ${hosted.length}u * params.stage)`;
    return i < 0 ? null : { code, exponent: Math.log2(this.hostedUnits[i]) };
  }

  /** A function that gives a drive's values in the device's units, and the number of a fault. */
  private routine(
    name: string,
    drive: Drive,
    units: readonly number[],
    firstTime = 0,
    outputs = this.drives.terms[drive],
  ): { code: string; cost: number } {
    if (outputs.length === 0) return { code: "", cost: 0 };
    const { graph } = this.plan.split;
    const readers: Readers = {
      place: (i) => `fixedAt(cell, node, ${this.plan.fixed.firstPlaceChannel + i}u)`,
      time: (i) => `params.times[${(firstTime + i) >> 2}][${(firstTime + i) & 3}]`,
    };
    const body = new ExpressionCode(
      graph,
      outputs,
      (term) =>
        (name === "forcingValues" && this.hostedLeaf(term)) || this.host.leafOf(term, readers),
      this.precision,
    );
    const checks = outputs.flatMap((term, k) =>
      graph.terms[term].value === 0
        ? []
        : [`fault = select(${faultNumber(drive, k)}u, fault, isFinite(values[${k}]));`],
    );
    const code = [
      `fn ${name}(cell: Cell, node: u32, own: Node, w: Primitive, current: Current) -> Evaluated {`,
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

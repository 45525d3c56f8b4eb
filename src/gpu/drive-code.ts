import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { Drives, faultNumber } from "../case/drives.ts";
import type { Drive } from "../case/drives.ts";
import { FixedData } from "../case/fixed.ts";
import { spreadPositions } from "../case/sampling.ts";
import { FLUID_VARIABLE_NAMES, STATE_VARIABLES } from "../expression/state.ts";
import { inputError } from "../scheme/errors.ts";
import { COLUMNS } from "../scheme/fields.ts";
import type { FieldName } from "../scheme/fields.ts";
import { ExpressionCode, exponentFor } from "./expression-code.ts";
import type { Leaf } from "./expression-code.ts";
import { Units } from "./units.ts";

/** Past these, a driver takes too long to compile, or the terms too much memory. */
const LIMITS = { operations: 3000, "terms of position alone": 128, "terms of time alone": 256 };
const SAMPLED_TIMES = 16;

const known = new WeakMap<Case, DriveCode>();

/** A case's drives as WGSL functions, which shaders/kernels/drives.wgsl calls. */
export class DriveCode {
  readonly code: string;
  /** Of all that a node evaluates in a stage, roughly in additions. */
  readonly cost: number;
  /** The units in which the device gets the host's terms. */
  readonly placeUnits: readonly number[];
  private readonly timeUnits: readonly number[];
  private readonly problem: Case;
  private readonly drives: Drives;

  static of(problem: Case): DriveCode {
    if (!known.has(problem)) known.set(problem, new DriveCode(problem));
    return known.get(problem) as DriveCode;
  }

  private constructor(problem: Case) {
    const { split } = (this.drives = Drives.of(problem));
    const { start, end } = (this.problem = problem);
    const times = Array.from(
      { length: SAMPLED_TIMES + 1 },
      (_, i) => start + ((end - start) * i) / SAMPLED_TIMES,
    );
    this.timeUnits = unitsOf(times.map((t) => split.atTime(t).slice()));
    this.placeUnits = unitsOf(
      spreadPositions(gridOf(problem)).map((position) => split.atPlace(position).slice()),
    );
    const units = Units.of(problem);
    const variables = COLUMNS.map((name) => units.ofField(name));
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
    const counts = [this.cost, split.placeTerms.length, split.timeTerms.length];
    Object.entries(LIMITS).forEach(([what, most], i) => {
      if (counts[i] <= most) return;
      throw inputError(
        `The forcing, resistivity, inflow and sponge of this case have ${counts[i]} ${what}, and the GPU takes ${most}. Simplify them, or use the CPU back end.`,
      );
    });
  }

  /** How many numbers `timeValues` gives. */
  get timeCount(): number {
    return 2 * this.timeUnits.length;
  }

  /** The terms of time alone, for a stage's input and then for its result. */
  timeValues(from: number, to: number): number[] {
    return [from, to].flatMap((t) =>
      Array.from(this.drives.split.atTime(t), (value, i) => value / this.timeUnits[i]),
    );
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
    const body = new ExpressionCode(graph, outputs, (term) => this.leafOf(term, firstTime));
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

  private leafOf(term: number, firstTime: number): Leaf | null {
    const { placeTerms, timeTerms, graph } = this.drives.split;
    const [place, time] = [placeTerms.indexOf(term), timeTerms.indexOf(term)];
    if (place >= 0) {
      const channel = FixedData.of(this.problem).firstPlaceChannel + place;
      return {
        code: `fixedAt(cell, node, ${channel}u)`,
        exponent: Math.log2(this.placeUnits[place]),
      };
    }
    if (time >= 0) {
      const at = firstTime + time;
      return {
        code: `params.times[${at >> 2}][${at & 3}]`,
        exponent: Math.log2(this.timeUnits[time]),
      };
    }
    const { variable } = graph.terms[term];
    return variable === null ? null : stateLeaf(variable, Units.of(this.problem));
  }
}

/** One of STATE_VARIABLES, from the shader's `own` and `w`. */
export function stateLeaf(variable: string, units: Units): Leaf {
  const fluid = ["w.rho", "w.u[0]", "w.u[1]", "w.u[2]", "w.p", "(1.0 + w.kinetic)"];
  const field = ["b.x", "b.y", "b.z", "e.x", "e.y", "e.z", "e.w", "b.w"];
  const codes = [
    ...["x", "y"].flatMap((lane) => fluid.map((code) => `${code}.${lane}`)),
    ...field.map((code) => `own.u.${code}`),
  ];
  const index = STATE_VARIABLES.indexOf(variable);
  const isSpeed = FLUID_VARIABLE_NAMES.slice(1, 4).some((name) => variable.startsWith(name));
  return {
    code: codes[index],
    exponent: isSpeed ? 0 : Math.log2(units.ofField(variable as FieldName)),
  };
}

/** For each column of some samples, a power of two near its largest finite size. */
function unitsOf(samples: readonly Float64Array[]): number[] {
  return Array.from(samples[0], (_, i) => {
    const sizes = samples.map((values) => Math.abs(values[i])).filter(Number.isFinite);
    return 2 ** exponentFor(Math.log2(Math.max(0, ...sizes)));
  });
}

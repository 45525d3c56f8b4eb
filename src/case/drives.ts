import { Compiler, VARIABLES } from "../expression/compiler.ts";
import { HELPER } from "../expression/built-in-fields.ts";
import { DEPENDS } from "../expression/graph.ts";
import type { Formula } from "../expression/parser.ts";
import { Split } from "../expression/split.ts";
import { COLUMNS } from "../dg/fields.ts";
import { oncePer } from "../support/memo.ts";
import type { Case } from "./case.ts";
import { forcingRate } from "./forcing-rate.ts";
import { CASE_KEYS } from "./reading/schema.ts";

/** What each must be, as messages say it. */
const DRIVES = {
  forcing: "must be finite",
  resistivity: "must be finite, and 0 or more",
  sponge: "must be finite, and 0 or more",
  inflow: "must be finite, with a density and pressure above 0 and a speed below 1",
} as const;
export type Drive = keyof typeof DRIVES;
export const DRIVE_NAMES = Object.keys(DRIVES) as Drive[];

/** A fault's number is its drive's place times this, plus the formula's place within the drive. */
const FAULTS_A_DRIVE = COLUMNS.length;

/** The expressions that a run evaluates as it goes. */
export class Drives {
  /** A drive that the case lacks has none. A forcing has all 18, in the order of its keys. */
  readonly formulas: Readonly<Record<Drive, readonly Formula[]>>;
  readonly terms: Readonly<Record<Drive, readonly number[]>>;
  /** The term of the rate at which the forcing answers the state, if it does. */
  readonly forcingRate: number | null;
  readonly split: Split;
  /** Whether any drive depends on j or the charge. */
  readonly readsCurrent: boolean;

  static readonly of = oncePer((problem: Case): Drives => new Drives(problem));

  private constructor(problem: Case) {
    const forced = new Map(problem.forcing);
    this.formulas = {
      forcing:
        forced.size > 0
          ? CASE_KEYS.forcing.map((key) => forced.get(key) ?? { text: "0", origin: key })
          : [],
      resistivity: problem.resistivity ? [problem.resistivity] : [],
      sponge: problem.sponge ? [problem.sponge] : [],
      inflow: problem.inflow?.formulas ?? [],
    };
    const compiler = new Compiler(problem, VARIABLES, { wrapsPhases: true });
    const terms = DRIVE_NAMES.map((name) =>
      this.formulas[name].map((formula) => compiler.compile(formula)),
    );
    this.terms = Object.fromEntries(DRIVE_NAMES.map((name, i) => [name, terms[i]])) as Record<
      Drive,
      number[]
    >;
    this.forcingRate = forcingRate(compiler, this.terms.forcing);
    this.split = new Split(compiler.graph, [terms, this.forcingRate ?? []].flat(2));
    const { graph, outputs } = this.split;
    this.readsCurrent = graph
      .reach(outputs)
      .some((term) => graph.terms[term].variable?.startsWith(HELPER));
  }

  /** Whether a drive can raise the sources' rates within a step, unseen by the probe before it. */
  get maySurprise(): boolean {
    const variesLater = this.dependsOn("resistivity", DEPENDS.time | DEPENDS.state);
    return variesLater || this.has("forcing") || this.has("inflow");
  }

  get resistivityReadsState(): boolean {
    return this.dependsOn("resistivity", DEPENDS.state);
  }

  /** `bits` are of DEPENDS. */
  private dependsOn(drive: Drive, bits: number): boolean {
    return this.terms[drive].some((term) => this.split.graph.terms[term].dependence & bits);
  }

  has(drive: Drive): boolean {
    return this.terms[drive].length > 0;
  }

  /** "file.toml, line 12: forcing.ez: must be finite" */
  describeFault(fault: number): string {
    const drive = DRIVE_NAMES[Math.floor(fault / FAULTS_A_DRIVE)];
    return `${this.formulas[drive][fault % FAULTS_A_DRIVE].origin}: ${DRIVES[drive]}`;
  }
}

export function faultNumber(drive: Drive, formula: number): number {
  return DRIVE_NAMES.indexOf(drive) * FAULTS_A_DRIVE + formula;
}

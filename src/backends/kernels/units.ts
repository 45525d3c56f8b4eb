import type { Case } from "../../case/case.ts";
import { initialExtremes } from "../../case/initial/extremes.ts";
import { FIELD, MASS, NODE_SIZE, PRESSURE, TAU } from "../../physics/layout.ts";
import type { Nodes, Plasma, Species } from "../../physics/layout.ts";
import { inputError } from "../../support/errors.ts";
import { oncePerPrecision } from "./precision.ts";
import type { Precision } from "./precision.ts";

/** The shaders square these values, and f32 would flush a smaller square to zero unseen. */
const SMALLEST = 1e-15;
const LARGEST = 1e15;
/** The density unit moves in steps of 2³², so it is 1 for ordinary cases, whose state f32 then holds. */
const DENSITY_STEP = 32;

/**
 * The units in which the device works, so that f32 sees numbers near 1 whatever the case's own are.
 * Each is a power of two, which changes no digit. Light speed stays 1, so time is a length.
 * In f64 they are all 1.
 */
export class Units {
  readonly precision: Precision;
  readonly Numbers: Float32ArrayConstructor | Float64ArrayConstructor;
  readonly length: number;
  /** Of density, pressure and energy density. */
  readonly density: number;
  readonly field: number;
  /** The largest energy density of the initial data, roughly. */
  readonly energy: number;
  /** The unit of each of a node's numbers. */
  readonly node: Float64Array;
  /** The case's constants, in these units. */
  readonly plasma: Plasma;

  static readonly of = oncePerPrecision(
    (problem, precision): Units => new Units(problem, precision),
  );

  private constructor(problem: Case, precision: Precision) {
    const { plasma, axes } = problem;
    const { least, most } = initialExtremes(problem);
    const isSingle = (this.precision = precision) === "f32";
    this.Numbers = isSingle ? Float32Array : Float64Array;
    this.length = isSingle ? powerOfTwo(Math.max(...axes.map(({ low, high }) => high - low))) : 1;
    this.density = !isSingle ? 1 : powerOfTwo(Math.sqrt(least) * Math.sqrt(most), DENSITY_STEP);
    this.field = Math.sqrt(this.density);
    this.energy = powerOfTwo(most);
    this.node = new Float64Array(NODE_SIZE).fill(this.density).fill(this.field, FIELD);
    const [ion, electron] = plasma.species.map((species): Species => ({
      ...species,
      chargeToMass: species.chargeToMass * this.length * this.field,
    }));
    this.plasma = {
      ...plasma,
      species: [ion, electron],
      resistivity: plasma.resistivity / this.length,
    };
  }

  /** Of charge and current density, and of a field's divergence. */
  get charge(): number {
    return this.field / this.length;
  }

  /** Of a primitive variable, or any of the expressions' STATE_VARIABLES. */
  ofVariable(name: string): number {
    if (/^_(j|charge)/.test(name)) return this.charge;
    return /^(rho|p)_/.test(name) ? this.density : name.includes("_") ? 1 : this.field;
  }

  /** Refuses a state that lies too far from these units. */
  checkFits(nodes: Nodes): void {
    const [smallest, largest] = [SMALLEST * this.density, LARGEST * this.density];
    for (const { name, offset } of this.plasma.species) {
      for (let at = offset; at < nodes.length; at += NODE_SIZE) {
        const least = Math.min(nodes[at + MASS], nodes[at + PRESSURE]);
        const most = Math.max(nodes[at + MASS], nodes[at + TAU]);
        if (least >= smallest && most <= largest) continue;
        throw inputError(
          `The ${name} density, pressure or energy reaches ${(least < smallest ? least : most).toExponential(2)}, outside the range of ${smallest.toExponential(0)} to ${largest.toExponential(0)} that the GPU's f32 can span in this case. Use less extreme ratios, or the CPU back end.`,
        );
      }
    }
  }
}

function powerOfTwo(value: number, step = 1): number {
  return 2 ** (step * Math.round(Math.log2(value) / step));
}

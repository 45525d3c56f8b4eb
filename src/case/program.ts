import { inputError } from "../scheme/errors.ts";
import type { Position } from "../scheme/grid.ts";
import { parseExpression } from "./expression.ts";
import type { Formula } from "./expression.ts";
import type { Operation } from "./functions.ts";
import { quote, suggest } from "./suggest.ts";

export type Definitions = readonly (readonly [name: string, formula: Formula])[];

export const VARIABLES = ["x", "y", "z", "t"] as const;
export type Variable = (typeof VARIABLES)[number];

interface Instruction {
  readonly apply: Operation["apply"];
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly target: number;
}

/**
 * Formulas compiled to a flat list of operations on numbered slots. Constant parts are folded, and
 * a definition is evaluated once a point however often it is used.
 */
export class Program {
  /** The definitions that the formulas need. */
  readonly used = new Set<string>();
  private readonly definitions: Map<string, Formula>;
  private readonly variables: readonly Variable[];
  private readonly slots: number[] = VARIABLES.map(() => NaN);
  /** For each slot, the variables that it depends on, as bits. */
  private readonly dependence: number[] = VARIABLES.map((_, i) => 1 << i);
  private readonly named = new Map<string, number>();
  private readonly instructions: Instruction[] = [];
  private readonly results: number[];
  private readonly values: Float64Array;

  constructor(
    formulas: readonly Formula[],
    definitions: Definitions,
    variables: readonly Variable[],
  ) {
    this.definitions = new Map(definitions);
    this.variables = variables;
    this.results = formulas.map((formula) => this.compile(formula, []));
    this.values = new Float64Array(formulas.length);
  }

  dependsOn(variable: Variable): boolean {
    return this.results.some((slot) => this.dependence[slot] & (1 << VARIABLES.indexOf(variable)));
  }

  /** Each formula's value. The next call overwrites the array. */
  evaluate(position: Position, t: number): Float64Array {
    const { slots, results, values } = this;
    slots[0] = position[0];
    slots[1] = position[1];
    slots[2] = position[2];
    slots[3] = t;
    for (const { apply, a, b, c, target } of this.instructions) {
      slots[target] = apply(slots[a], slots[b], slots[c]);
    }
    for (let i = 0; i < results.length; i++) values[i] = slots[results[i]];
    return values;
  }

  private compile(formula: Formula, path: readonly string[]): number {
    const stack: number[] = [];
    for (const item of parseExpression(formula)) {
      if (typeof item === "number") stack.push(this.newSlot(item, 0));
      else if (typeof item === "string") stack.push(this.resolve(item, formula, path));
      else stack.push(this.emit(item, stack.splice(-item.arity)));
    }
    return stack[0];
  }

  private emit({ apply }: Operation, [a, b = a, c = a]: number[]): number {
    const dependence = this.dependence[a] | this.dependence[b] | this.dependence[c];
    const target = this.newSlot(apply(this.slots[a], this.slots[b], this.slots[c]), dependence);
    if (dependence !== 0) this.instructions.push({ apply, a, b, c, target });
    return target;
  }

  private resolve(name: string, user: Formula, path: readonly string[]): number {
    if (name === "pi") return this.newSlot(Math.PI, 0);
    const variable = (VARIABLES as readonly string[]).indexOf(name);
    // Below 3D, z is free for the user to define.
    if (variable >= 0 && !this.definitions.has(name)) {
      if (this.variables.includes(VARIABLES[variable])) return variable;
      const reason =
        this.variables.length === 0
          ? "a constant is needed"
          : this.variables.includes("t")
            ? `the case is ${this.variables.length - 1}D`
            : `it may depend only on ${this.variables.join(" and ")}`;
      throw inputError(`${user.origin}: cannot depend on ${name}, because ${reason}.`);
    }
    const definition = this.definitions.get(name);
    if (!definition) {
      const known = [...this.definitions.keys(), ...this.variables, "pi"];
      throw inputError(`${user.origin}: unknown name ${quote(name)}.${suggest(name, known)}`);
    }
    if (path.includes(name)) {
      const circle = [...path.slice(path.indexOf(name)), name].join(" → ");
      throw inputError(`${definition.origin}: circular definition, ${circle}.`);
    }
    const slot = this.named.get(name) ?? this.compile(definition, [...path, name]);
    this.named.set(name, slot);
    this.used.add(name);
    return slot;
  }

  private newSlot(value: number, dependence: number): number {
    this.dependence.push(dependence);
    return this.slots.push(value) - 1;
  }
}

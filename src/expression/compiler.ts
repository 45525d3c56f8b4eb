import type { Plasma } from "../physics/layout.ts";
import { inputError } from "../scheme/errors.ts";
import { AXIS_NAMES } from "../scheme/grid.ts";
import type { Axis } from "../scheme/grid.ts";
import { quote, suggest } from "../scheme/suggest.ts";
import type { Operation } from "./functions.ts";
import { Graph } from "./graph.ts";
import { noiseOperation } from "./noise.ts";
import type { Formula } from "./parser.ts";
import { withWrappedPhase } from "./phases.ts";
import { STATE_VARIABLES, builtInFields } from "./state.ts";

export type Definitions = readonly (readonly [name: string, formula: Formula])[];

/** What an expression may depend on. "state" stands for all fields. */
export const VARIABLES = ["x", "y", "z", "t", "state"] as const;
export type Variable = (typeof VARIABLES)[number];

/** What gives a case's expressions their meaning. While it is being read, some is not known yet. */
export interface Context {
  readonly definitions: Definitions;
  readonly axes?: readonly Axis[];
  readonly plasma?: Plasma;
}

/** Turns formulas into the terms of one graph, and checks their names. */
export class Compiler {
  readonly graph = new Graph();
  /** The definitions that the formulas need, and their terms. */
  readonly used = new Map<string, number>();
  private readonly context: Context;
  private readonly definitions: Map<string, Formula>;
  private readonly fields: ReadonlyMap<string, string>;
  private readonly variables: readonly Variable[];
  private readonly wrapsPhases: boolean;

  /** `wrapsPhases` is for terms that a device will evaluate. */
  constructor(context: Context, variables: readonly Variable[], wrapsPhases = false) {
    this.context = context;
    this.definitions = new Map(context.definitions);
    this.fields = builtInFields(context.plasma);
    this.variables = variables;
    this.wrapsPhases = wrapsPhases;
  }

  compile(formula: Formula, path: readonly string[] = []): number {
    const { parts, origin } = formula;
    return this.graph.build(
      formula,
      (name) => (parts ? this.compile(parts[name], path) : this.resolve(name, origin, path)),
      (operation, args) => this.apply(operation, args, origin),
    );
  }

  /** A built-in field, which no definition can hide. */
  field(name: string): number {
    const text = this.fields.get(name);
    if (text === undefined) return this.graph.variable(name);
    return this.graph.build(
      { text, origin: name },
      (inner) => this.field(inner),
      (operation, args) => this.apply(operation, args, name),
    );
  }

  private apply(operation: Operation, args: readonly number[], origin: string): number {
    const { graph } = this;
    graph.origin = origin;
    if (operation.name.startsWith("dd")) {
      return graph.derivative(args[0], "xyz".indexOf(operation.name[2]), () => {
        throw inputError(`${origin}: ${operation.name} cannot be taken of a field here.`);
      });
    }
    if (operation.name === "noise") {
      const { axes } = this.context;
      const [seed, length] = args.map((arg) => graph.terms[arg].value);
      const place = AXIS_NAMES.map((name, axis) =>
        axis < (axes?.length ?? 1) ? this.resolveVariable(name, origin) : graph.constant(0),
      );
      return graph.apply(noiseOperation(seed, length, axes ?? [], origin), place);
    }
    return graph.apply(
      operation,
      this.wrapsPhases ? withWrappedPhase(graph, operation, args) : args,
    );
  }

  /** The user's own names come first, since a release may build in one that a case already has. */
  private resolve(name: string, origin: string, path: readonly string[]): number {
    const definition = this.definitions.get(name);
    if (!definition) return this.resolveVariable(name, origin);
    if (path.includes(name)) {
      const circle = [...path.slice(path.indexOf(name)), name].join(" → ");
      throw inputError(`${definition.origin}: circular definition, ${circle}.`);
    }
    const term = this.used.get(name) ?? this.compile(definition, [...path, name]);
    this.used.set(name, term);
    return term;
  }

  private resolveVariable(name: string, origin: string): number {
    const { variables } = this;
    const coordinates = variables.filter((variable) => variable !== "state");
    const fields = [...STATE_VARIABLES, ...this.fields.keys()];
    if (fields.includes(name) && variables.includes("state")) return this.field(name);
    if (coordinates.some((known) => known === name)) return this.graph.variable(name);
    if (![...AXIS_NAMES, "t", ...fields].includes(name)) {
      const known = [
        ...this.definitions.keys(),
        ...coordinates,
        "pi",
        ...(variables.includes("state") ? fields : []),
      ];
      throw inputError(`${origin}: unknown name ${quote(name)}.${suggest(name, known)}`);
    }
    const reason =
      variables.length === 0
        ? "a constant is needed"
        : variables.includes("t") && !fields.includes(name)
          ? `the case is ${coordinates.length - 1}D`
          : `it may depend only on ${coordinates.join(", ")}`;
    throw inputError(`${origin}: cannot depend on ${name}, because ${reason}.`);
  }
}

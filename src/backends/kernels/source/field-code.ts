import type { Case } from "../../../case/case.ts";
import { SLOPES } from "../../../expression/functions.ts";
import type { Split } from "../../../expression/split.ts";
import { ExpressionCode } from "./expression-code.ts";
import type { Leaf } from "./expression-code.ts";
import { HostTerms } from "./host-terms.ts";
import type { Readers } from "./host-terms.ts";
import { Units } from "../units.ts";

/**
 * Fields as the WGSL function `evaluateElement`, which hands each node's values to `consume`, four
 * to a vector. Before that, passes over the element tabulate whatever is differentiated.
 */
export class FieldCode {
  readonly code: string;
  readonly host: HostTerms;
  /** What 1 stands for in each output. */
  readonly units: readonly number[];
  readonly vectors: number;
  private readonly split: Split;
  private readonly order: number;
  private readonly stateUnits: Units;
  /** The exponent of each term that has been tabulated. */
  private readonly tabulated = new Map<number, number>();
  private cost = 0;

  constructor(problem: Case, split: Split, units = Units.of(problem)) {
    const { outputs } = (this.split = split);
    this.host = new HostTerms(problem, split, units);
    this.stateUnits = units;
    this.order = problem.order;
    this.vectors = Math.ceil(outputs.length / 4);
    const passes = this.differentiated().map((terms) => {
      const body = this.body(terms);
      for (const term of terms) this.tabulated.set(term, body.exponentOf(term));
      const stores = terms.map((term) => `table${term}[node] = ${body.value(term)};`);
      return overNodes(body, stores);
    });
    const body = this.body(outputs);
    const values = Array.from(
      { length: this.vectors },
      (_, v) =>
        `vec4f(${[0, 1, 2, 3].map((k) => (4 * v + k < outputs.length ? body.value(outputs[4 * v + k]) : "0.0")).join(", ")})`,
    );
    this.units = outputs.map((term) => 2 ** body.exponentOf(term));
    this.code = [
      ...[...this.tabulated.keys()].map((term) => `var<private> table${term}: array<f32, NODES>;`),
      "fn evaluateElement(cell: Cell) {",
      ...passes,
      overNodes(body, [`consume(cell, node, array(${values.join(", ")}));`]),
      "}",
    ].join("\n");
    this.host.checkLimit("The [derived] and [history] expressions that are in use", this.cost);
  }

  /** The terms whose slopes are needed, by pass. Each pass may use the slopes of earlier ones. */
  private differentiated(): number[][] {
    const { graph, outputs } = this.split;
    const depths = new Map<number, number>();
    const passes: Set<number>[] = [];
    for (const term of graph.reach(outputs)) {
      const { operation, args } = graph.terms[term];
      const depth = Math.max(0, ...args.map((arg) => depths.get(arg) as number));
      const isSlope = operation !== null && SLOPES.includes(operation);
      if (isSlope) (passes[depth] ??= new Set()).add(args[0]);
      depths.set(term, depth + Number(isSlope));
    }
    return passes.map((terms) => [...terms]);
  }

  private body(outputs: readonly number[]): ExpressionCode {
    const body = new ExpressionCode(
      this.split.graph,
      outputs,
      (term) => this.leafOf(term),
      this.stateUnits.precision,
    );
    this.cost += body.cost;
    return body;
  }

  private leafOf(term: number): Leaf | null {
    const { graph, placeTerms, timeTerms } = this.split;
    const { operation, args } = graph.terms[term];
    const axis = operation ? SLOPES.indexOf(operation) : -1;
    if (axis >= 0) {
      const exponent = (this.tabulated.get(args[0]) as number) - Math.log2(this.stateUnits.length);
      const at = (node: string): string => `table${args[0]}[${node}]`;
      const line = Array.from({ length: this.order }, (_, j) =>
        at(`lineNode(node, ${axis}u, ${j}u)`),
      );
      const code = `slopeOf(array(${line.join()}), ${at("node")}, cell, node, ${axis}u)`;
      return { code, exponent };
    }
    const readers: Readers = {
      time: (i) => `hostTerms[${i}]`,
      place: (i) =>
        `hostTerms[${timeTerms.length + i}u + (elementOf(cell) * NODES + node) * ${placeTerms.length}u]`,
    };
    return this.host.leafOf(term, readers);
  }
}

/** A software adapter runs a `for` loop's body once more than it must, but not this one's. */
function overNodes({ lines }: ExpressionCode, ending: readonly string[]): string {
  return [
    "{ var node = 0u; loop {",
    "let own = loadInput(addressOf(cell) + node);",
    "let w = primitive(own);",
    lines.some((line) => line.includes("current."))
      ? "let current = Current(solvedCurrent(cell, node), 0.0);"
      : "",
    ...lines,
    ...ending,
    "continuing { node++; break if node == NODES; } } }",
  ].join("\n");
}

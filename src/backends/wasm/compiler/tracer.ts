// Runs WGSL's statements once, on values that record what is done to them. Every call is inlined.
import type { BlockElem, ExpressionElem, FnElem, ForElem, LoopElem, Statement } from "wesl";
import type { TypedDeclElem, UnaryExpression } from "wesl";
import { regrouped } from "./declarations.ts";
import { Flow } from "./flow.ts";
import type { Variable } from "./flow.ts";
import { Globals, nameOf } from "./globals.ts";
import { Scalar, unknown } from "./lanes.ts";
import type { Lanes } from "./lanes.ts";
import { valuePlace } from "./places.ts";
import type { MemoryPlace, Place } from "./places.ts";
import { builtIn, construct, operate, zip } from "./values.ts";
import type { Value } from "./values.ts";

/** The names that a function has declared so far, latest first. */
type Scope = { name: string; place: Place; variable?: Variable; earlier: Scope } | null;

const ATOMICS: Record<string, string> = { atomicAdd: "+", atomicMax: "max", atomicExchange: "" };

export class Tracer {
  readonly globals: Globals;
  readonly flow: Flow;
  /** The functions in hand, for messages. */
  readonly calls: string[] = [];
  /** False in a lane that only repeats the other, and so must not be counted. */
  isDistinct: Scalar;
  private readonly lanes: Lanes;
  private scope: Scope = null;
  private result: Variable = { value: undefined };

  constructor(lanes: Lanes, code: string, buffers: readonly string[]) {
    this.lanes = lanes;
    this.flow = new Flow(lanes);
    this.isDistinct = this.flow.active;
    this.globals = new Globals(lanes, code, buffers, (expression) =>
      this.within(null, () => this.evaluate(expression)),
    );
  }

  invoke({ name, params, body, returnType }: FnElem, args: readonly Value[]): Value {
    const outer = this.result;
    const result: Variable = (this.result = { value: undefined });
    this.calls.push(name.ident.originalName);
    this.within(null, () => {
      this.flow.variables.push(result);
      params.forEach(({ name }, i) => this.declare(name, this.typed(args[i], name.typeRef)));
      this.executeAll(body.body, true);
    });
    this.calls.pop();
    this.result = outer;
    return this.typed(result.value ?? [], returnType);
  }

  private declare({ decl }: TypedDeclElem, value: Value, mayChange = false): void {
    const variable = { value };
    const set = (next: Value): Value => (variable.value = next);
    if (mayChange) this.flow.variables.push(variable);
    const place = valuePlace(this.lanes, () => variable.value, set);
    this.scope = { name: decl.ident.originalName, place, variable, earlier: this.scope };
  }

  private find(name: string): Scope {
    let { scope } = this;
    while (scope && scope.name !== name) scope = scope.earlier;
    return scope;
  }

  /** A whole literal takes the type of what it is given to. */
  private typed(value: Value, type?: ExpressionElem): Value {
    return type && value instanceof Scalar
      ? construct(this.lanes, this.globals.typeOf(type), [value])
      : value;
  }

  private within<T>(parent: Scope, run: () => T): T {
    const [outer, { length }] = [this.scope, this.flow.variables];
    this.scope = parent;
    const result = run();
    this.scope = outer;
    this.flow.variables.length = length;
    return result;
  }

  /** True if they return. Lanes may return at different times only from an `if` of the function's own. */
  private executeAll(statements: readonly Statement[], isOutermost = false): boolean {
    for (const [i, statement] of statements.entries()) {
      if (isOutermost && statement.kind === "if" && statement.body.body.at(-1)?.kind === "return") {
        const condition = this.evaluate(statement.condition) as Scalar;
        const rest = [...(statement.else ? [statement.else] : []), ...statements.slice(i + 1)];
        this.flow.branch(condition, () => this.execute(statement.body));
        this.flow.branch(this.lanes.not(condition), () => this.executeAll(rest, true));
        return true;
      }
      if (this.execute(statement)) return true;
    }
    return false;
  }

  private executeInner(statement: Statement): void {
    if (this.execute(statement)) throw unknown("a return from a loop or an inner branch");
  }

  private execute(statement: Statement): boolean {
    const { lanes, flow } = this;
    switch (statement.kind) {
      case "block":
        return this.within(this.scope, () => this.executeAll(statement.body));
      case "return":
        this.result.value = statement.value && this.evaluate(statement.value);
        return true;
      case "let":
      case "const":
      case "var": {
        const { init, name } = statement;
        const value = init
          ? this.typed(this.evaluate(init), name.typeRef)
          : construct(lanes, this.globals.typeOf(name.typeRef as ExpressionElem), []);
        this.declare(name, value, statement.kind === "var");
        break;
      }
      case "assign":
      case "increment": {
        const place = this.place(targetOf(statement));
        const isAssign = statement.kind === "assign";
        const value = isAssign ? this.evaluate(statement.rhs) : lanes.constant("int", 1);
        const operator = isAssign ? statement.op.value.slice(0, -1) : "+";
        place.set(operator ? operate(lanes, operator, place.get(), value) : value, flow.active);
        break;
      }
      case "call":
        this.evaluate(statement.call);
        break;
      case "if": {
        const condition = this.evaluate(statement.condition) as Scalar;
        const { body, else: otherwise } = statement;
        flow.branch(condition, () => this.executeInner(body));
        if (otherwise) flow.branch(lanes.not(condition), () => this.executeInner(otherwise));
        break;
      }
      case "for":
      case "loop":
        this.within(this.scope, () => this.loop(statement));
        break;
      case "continuing":
        break;
      default:
        throw unknown(`the statement "${statement.kind}"`);
    }
    return false;
  }

  private loop(statement: ForElem | LoopElem): void {
    const { lanes, flow } = this;
    const isFor = statement.kind === "for";
    const ending = isFor
      ? [statement.update ?? []].flat()
      : (statement.continuing?.body.body ?? []);
    const last = ending.at(-1);
    const test = isFor ? statement.condition : last?.kind === "break" && last.condition;
    if (!test) throw unknown("a loop with no condition and no `break if`");
    const steps = ending.filter(({ kind }) => kind !== "break");
    const holds = (): Scalar => this.evaluate(test) as Scalar;
    if (isFor && statement.init) this.execute(statement.init);
    const names = new Set([statement.body, ...steps].flatMap(assignedNames));
    const changed = [...names].flatMap((name) => this.find(name)?.variable ?? []);
    const pass = (): Scalar =>
      this.within(this.scope, () => {
        for (const inner of [...(isFor ? [statement.body] : statement.body.body), ...steps])
          this.executeInner(inner);
        return isFor ? holds() : lanes.not(holds());
      });
    flow.branch(isFor ? holds() : lanes.constant("bool", 1), () =>
      flow.loop(statement, changed, pass),
    );
  }

  private place(expression: ExpressionElem): Place {
    switch (expression.kind) {
      case "ref": {
        const name = expression.ident.originalName;
        return this.find(name)?.place ?? this.globals.place(name);
      }
      case "component-expression":
        return this.place(expression.base).part(this.evaluate(expression.access) as Scalar);
      case "component-member-expression":
        return this.place(expression.base).part(expression.access.name);
    }
    const value = this.evaluate(expression);
    return valuePlace(this.lanes, () => value);
  }

  private evaluate(expression: ExpressionElem): Value {
    const { lanes } = this;
    switch (expression.kind) {
      case "parenthesized-expression":
        return this.evaluate(expression.expression);
      case "literal": {
        const { value } = expression;
        if (/^(true|false)$/.test(value)) return lanes.constant("bool", +(value === "true"));
        if (/^(0x[\da-f]+|\d+)u?$/.test(value)) return lanes.constant("int", parseInt(value));
        if (!/^[\d.]+(e[-+]?\d+)?f?$/.test(value)) throw unknown(`the literal ${value}`);
        return lanes.constant("float", parseFloat(value));
      }
      case "unary-expression": {
        const operator = expression.operator.value;
        if (!"!-".includes(operator)) throw unknown(`the operator ${operator}`);
        const operand = this.evaluate(expression.expression);
        return zip((a) => (operator === "!" ? lanes.not(a) : lanes.unary("neg", a)), operand);
      }
      case "binary-expression": {
        const grouped = regrouped(expression);
        const operator = grouped.operator.value;
        const left = this.evaluate(grouped.left);
        const right = (): Value => this.evaluate(grouped.right);
        if (operator !== "&&" && operator !== "||") return operate(lanes, operator, left, right());
        const isOpen = operator === "&&" ? (left as Scalar) : lanes.not(left as Scalar);
        return operate(lanes, operator[0], left, this.flow.under(isOpen, right));
      }
      case "call-expression": {
        const [name, template] = nameOf(expression.function);
        return this.call(name, expression.templateArgs ?? template, expression.arguments);
      }
      default:
        if (expression.kind === "type") throw unknown("a type as a value");
        return this.place(expression).get();
    }
  }

  private call(name: string, template: readonly ExpressionElem[], args: ExpressionElem[]): Value {
    const { lanes, globals } = this;
    if (name in ATOMICS) {
      const target = this.place((args[0] as UnaryExpression).expression) as MemoryPlace;
      const operand = this.evaluate(args[1]) as Scalar;
      const active = lanes.binary("&", this.flow.active, this.isDistinct);
      const operator = ATOMICS[name];
      return target.update(
        (old) => (operator ? lanes.binary(operator, old, operand) : operand),
        active,
      );
    }
    const values = args.map((arg) => this.evaluate(arg));
    const declared = globals.declaration(name);
    if (declared?.kind === "fn") return this.invoke(declared, values);
    const type = globals.typeNamed(name, template);
    return type ? construct(lanes, type, values) : builtIn(lanes, name, values);
  }
}

function targetOf(statement: Statement & { kind: "assign" | "increment" }): ExpressionElem {
  return (statement.kind === "assign" ? statement.lhs : statement.target) as ExpressionElem;
}

/** The variables that a statement, or any within it, assigns to. */
function assignedNames(statement: Statement | undefined): string[] {
  if (statement?.kind === "assign" || statement?.kind === "increment") {
    let target = targetOf(statement);
    while ("base" in target) target = target.base;
    return target.kind === "ref" ? [target.ident.originalName] : [];
  }
  const parts = (statement ?? {}) as Record<string, BlockElem | Statement[] | undefined>;
  return ["body", "else", "update", "continuing"]
    .flatMap((key) => parts[key] ?? [])
    .flatMap(assignedNames);
}

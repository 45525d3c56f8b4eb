// Runs WGSL's statements once, on values that record what is done to them. Every call is inlined.
import type { BlockElem, ExpressionElem, FnElem, ForElem, LoopElem, Statement } from "wesl";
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

type Scope = Record<string, (Place & { variable?: Variable }) | undefined>;

const ATOMICS: Record<string, string | undefined> = { atomicAdd: "+", atomicMax: "max" };

export class Tracer {
  readonly globals: Globals;
  readonly flow: Flow;
  /** The functions in hand, for messages. */
  readonly calls: string[] = [];
  /** False in a lane that only repeats the other, and so must not be counted. */
  isDistinct: Scalar;
  private readonly lanes: Lanes;
  private readonly hostFunction: (name: string) => string | undefined;
  private scope = Object.create(null) as Scope;
  private result: Variable = { value: undefined };

  /** `hostFunction` gives the host's name for a function that the shader calls and lacks. */
  constructor(
    lanes: Lanes,
    code: string,
    buffers: readonly string[],
    hostFunction: Tracer["hostFunction"],
  ) {
    this.lanes = lanes;
    this.hostFunction = hostFunction;
    this.flow = new Flow(lanes);
    this.isDistinct = this.flow.active;
    this.globals = new Globals(lanes, code, buffers, (expression) =>
      this.within(null, () => this.evaluate(expression)),
    );
  }

  invoke({ name, params, body, returnType }: FnElem, args: readonly Place[]): Value {
    const outer = this.result;
    const result: Variable = (this.result = { value: undefined });
    this.calls.push(name.ident.originalName);
    this.within(null, () => {
      this.flow.variables.push(result);
      params.forEach(({ name: { decl, typeRef } }, i) => {
        const isPointer = typeRef?.name.originalName === "ptr";
        this.scope[decl.ident.originalName] = isPointer
          ? args[i]
          : this.fixed(this.typed(args[i].get(), typeRef));
      });
      this.executeAll(body.body, true);
    });
    this.calls.pop();
    this.result = outer;
    return this.typed(result.value ?? [], returnType);
  }

  fixed(value: Value): Place {
    return valuePlace(this.lanes, () => value);
  }

  /** A whole literal takes the type of what it is given to. */
  private typed(value: Value, type?: ExpressionElem): Value {
    return type && value instanceof Scalar
      ? construct(this.lanes, this.globals.typeOf(type), [value])
      : value;
  }

  private within<T>(parent: Scope | null, run: () => T): T {
    const [outer, { length }] = [this.scope, this.flow.variables];
    this.scope = Object.create(parent) as Scope;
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
        const variable = { value };
        if (statement.kind === "var") flow.variables.push(variable);
        const place = valuePlace(
          lanes,
          () => variable.value,
          (next) => (variable.value = next),
        );
        this.scope[name.decl.ident.originalName] = { ...place, variable };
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
      case "continuing":
        break;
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
    const changed = [...names].flatMap((name) => this.scope[name]?.variable ?? []);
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
        return this.scope[name] ?? this.globals.place(name);
      }
      case "parenthesized-expression":
        return this.place(expression.expression);
      case "component-expression":
        return this.place(expression.base).part(this.evaluate(expression.access) as Scalar);
      case "component-member-expression":
        return this.place(expression.base).part(expression.access.name);
      case "unary-expression": {
        if (!"&*".includes(expression.operator.value)) break;
        const place = this.place(expression.expression);
        if ("variable" in place) throw unknown("a pointer to a function's variable");
        return place;
      }
    }
    return this.fixed(this.compute(expression));
  }

  private evaluate(expression: ExpressionElem): Value {
    return this.place(expression).get();
  }

  private compute(expression: ExpressionElem): Value {
    const { lanes } = this;
    switch (expression.kind) {
      case "literal": {
        const { value } = expression;
        if (/^(true|false)$/.test(value)) return lanes.constant("bool", +(value === "true"));
        if (/^(0x[\da-f]+|\d+)u?$/.test(value)) return lanes.constant("int", parseInt(value));
        if (!/^[\d.]+(e[-+]?\d+)?f?$/.test(value)) throw unknown(`the literal ${value}`);
        return lanes.constant("float", parseFloat(value));
      }
      case "unary-expression": {
        const operator = expression.operator.value;
        if (operator === "~") throw unknown("the operator ~");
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
        const args = expression.arguments.map((arg) => {
          const isPointer = arg.kind === "unary-expression" && arg.operator.value === "&";
          return isPointer ? this.place(arg) : this.fixed(this.evaluate(arg));
        });
        return this.call(name, expression.templateArgs ?? template, args);
      }
      default:
        throw unknown(`a ${expression.kind} as a value`);
    }
  }

  private call(name: string, template: readonly ExpressionElem[], args: Place[]): Value {
    const { lanes, globals } = this;
    const declared = globals.declaration(name);
    if (declared?.kind === "fn") return this.invoke(declared, args);
    const values = args.map((arg) => arg.get());
    const [operator, operand] = [ATOMICS[name], values[1] as Scalar];
    if (operator || name === "atomicExchange") {
      return (args[0] as MemoryPlace).update(
        (before) => (operator ? lanes.binary(operator, before, operand) : operand),
        lanes.binary("&", this.flow.active, this.isDistinct),
      );
    }
    const type = globals.typeNamed(name, template);
    const value = type ? construct(lanes, type, values) : builtIn(lanes, name, values);
    if (value) return value;
    const hostName = this.hostFunction(name);
    if (!hostName) throw unknown(`the function ${name}`);
    return lanes.callHost(hostName, values as Scalar[]);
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

// WGSL's scalars, for two threads at once. Each thread is a lane.
import { INT, Program, VECTOR, constantOf } from "./program.ts";
import type { Op, Slot } from "./program.ts";

export type ScalarType = "float" | "int" | "bool";

/**
 * A float is one vector, and so is a comparison of floats, as a mask. Any other is an i32 for each
 * lane, since addresses need those. Where the lanes agree, both are the same operation.
 */
export class Scalar {
  readonly type: ScalarType;
  readonly ops: readonly Op[];

  constructor(type: ScalarType, ...ops: Op[]) {
    this.type = type;
    this.ops = ops;
  }

  get isUniform(): boolean {
    return this.ops[0] === this.ops[1] || this.ops[0].isSplat;
  }

  get constant(): number | null {
    return this.ops[0] === this.ops.at(-1) ? constantOf(this.ops[0]) : null;
  }
}

// prettier-ignore
const ON_VECTORS: Record<string, string | undefined> = {
  "+": "add", "-": "sub", "*": "mul", "/": "div", "==": "eq", "!=": "ne", "<": "lt", "<=": "le",
  "&": "and", "|": "or", min: "min", max: "max",
};

const COMPARISONS = ["==", "!=", "<", "<="];

export class Lanes extends Program {
  constant(type: ScalarType, value: number): Scalar {
    if (type === "float") return new Scalar(type, this.float(value));
    return new Scalar(type, this.int(value), this.int(value));
  }

  binary(name: string, a: Scalar, b: Scalar): Scalar {
    if (name === ">" || name === ">=") return this.binary(name.replace(">", "<"), b, a);
    const type = COMPARISONS.includes(name) ? "bool" : b.type === "float" ? b.type : a.type;
    if (a.type === "bool" && "&|".includes(name)) {
      const [known, other] = a.constant === null ? [b, a] : [a, b];
      if (known.constant !== null) return known.constant === +(name === "|") ? known : other;
    }
    if (a.ops.length > 1 && b.ops.length > 1) {
      if (name !== "min" && name !== "max")
        return this.each(type, (lane) => this.ints(name, a.ops[lane], b.ops[lane]));
      return this.select(a, b, this.binary(name === "min" ? "<" : ">", b, a));
    }
    const instruction = ON_VECTORS[name];
    if (!instruction || (a.type === "bool") !== "&|".includes(name))
      throw unknown(`the operator ${name} on a ${a.type}`);
    return new Scalar(type, this.floats(instruction, this.vector(a), this.vector(b)));
  }

  /** A function of one float that has an instruction of the same name. */
  unary(name: string, a: Scalar): Scalar {
    return new Scalar("float", this.floats(name, this.vector(a)));
  }

  not(a: Scalar): Scalar {
    if (a.ops.length > 1) return this.binary("^", a, this.constant("bool", 1));
    return new Scalar("bool", this.pure("not", a.ops));
  }

  select(no: Scalar, yes: Scalar, condition: Scalar): Scalar {
    const type = yes.type === "float" ? yes.type : no.type;
    if (condition.constant !== null) return this.convert(condition.constant ? yes : no, type);
    if (no.ops.length === yes.ops.length && no.ops.every((op, i) => op === yes.ops[i])) return no;
    if (type === "int" || (no.ops.length > 1 && yes.ops.length > 1 && condition.ops.length > 1))
      return this.each(type, (i) =>
        this.pure("select", [yes.ops[i], no.ops[i], this.lane(condition, i)]),
      );
    const vectors = [yes, no, condition].map((each) => this.vector(each));
    return new Scalar(type, this.pure("bitselect", vectors));
  }

  convert(a: Scalar, type: ScalarType): Scalar {
    if (a.type === type) return a;
    if (type === "bool") return this.binary("!=", a, this.constant(a.type, 0));
    if (type === "int") return this.each(type, (lane) => this.lane(a, lane));
    return new Scalar(type, this.vector(this.convert(a, "int")));
  }

  /** Calls one of the host's functions for each lane. */
  callHost(name: string, args: readonly Scalar[]): Scalar {
    const value = [...this.imports.set(name, args.length).keys()].indexOf(name);
    const results = [0, 1].map((lane) => {
      const doubles = args.map((arg) => this.extract(this.vector(arg), lane));
      return this.pure("splat", [this.pure("call", doubles, { value })]);
    });
    return new Scalar("float", this.shuffle(results[0], results[1]));
  }

  /** An i32 that is not 0 if the condition holds in some lane. */
  any({ ops }: Scalar): Op {
    return ops.length > 1 ? this.ints("|", ops[0], ops[1]) : this.pure("any", ops);
  }

  /** One lane, as an i32. */
  lane({ type, ops }: Scalar, lane: number): Op {
    if (ops.length > 1) return ops[lane];
    if (type === "float") return this.pure("trunc", [this.extract(ops[0], lane)]);
    return this.ints("&", this.ints(">>", this.pure("bitmask", ops), this.int(lane)), this.int(1));
  }

  /** A number as floats, or a bool as a mask. */
  vector({ type, ops, constant }: Scalar): Op {
    if (ops.length === 1) return ops[0];
    if (type === "int" && constant !== null) return this.float(constant >>> 0);
    const [a, b] = ops.map((op) =>
      type === "int"
        ? this.pure("splat", [this.pure("convert", [op])])
        : this.pure("splatInt", [this.ints("-", this.int(0), op)]),
    );
    return a === b ? a : this.shuffle(a, b);
  }

  /** Lanes 0 and 1 are those of a, and 2 and 3 those of b. */
  shuffle(a: Op, b: Op, lanes = [0, 2]): Op {
    return this.pure("shuffle", [a, b], { lanes });
  }

  private extract(vector: Op, lane: number): Op {
    return this.pure("extract", [vector], { lanes: [lane] });
  }

  private each(type: ScalarType, make: (lane: number) => Op): Scalar {
    return new Scalar(type, make(0), make(1));
  }
}

/** Carries a scalar out of a branch, or round a loop. */
export class Carrier {
  private readonly lanes: Lanes;
  private readonly type: ScalarType;
  private readonly slots: readonly Slot[];

  constructor(lanes: Lanes, type: ScalarType, isUniform: boolean) {
    this.lanes = lanes;
    this.type = type;
    this.slots = Array.from({ length: type !== "int" || isUniform ? 1 : 2 }, () => ({
      kind: type === "int" ? INT : VECTOR,
    }));
  }

  set(value: Scalar): void {
    const ops = this.type === "int" ? value.ops : [this.lanes.vector(value)];
    this.slots.forEach((region, i) => this.lanes.emit("set", [ops[i]], { region }));
  }

  get(): Scalar {
    const [a, b = a] = this.slots.map((region) =>
      this.lanes.emit("get", [], { region, kind: region.kind }),
    );
    return this.type === "int" ? new Scalar("int", a, b) : new Scalar(this.type, a);
  }
}

export function unknown(what: string): Error {
  return new Error(`The CPU's compiler of WGSL does not know ${what}`);
}

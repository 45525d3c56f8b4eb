// One WebAssembly function as a list of operations, each of which is made once.

/** By their bytes in a module: an i32, an f64, and a v128 of two f64s or two masks. */
export const [INT, DOUBLE, VECTOR] = [0x7f, 0x7c, 0x7b];

/** Instructions by the kind of their result, with their opcodes. Those from 256 on are SIMD's. */
// prettier-ignore
const OPCODES: Record<number, Record<string, number>> = {
  [INT]: {
    "i32.const": 0x41, "==": 0x46, "!=": 0x47, "<": 0x49, "<=": 0x4d, "+": 0x6a, "-": 0x6b,
    "*": 0x6c, "/": 0x6e, "%": 0x70, "&": 0x71, "|": 0x72, "^": 0x73, "<<": 0x74, ">>": 0x76,
    popcnt: 0x69, select: 0x1b, trunc: 0xfc, any: 256 + 83, bitmask: 256 + 196,
  },
  [DOUBLE]: { convert: 0xb8, call: 0x10, extract: 256 + 33 },
  [VECTOR]: {
    load: 256, loadSplat: 256 + 10, const: 256 + 12, shuffle: 256 + 13, splatInt: 256 + 17,
    splat: 256 + 20, eq: 256 + 71, ne: 256 + 72, lt: 256 + 73, le: 256 + 75, not: 256 + 77,
    and: 256 + 78, or: 256 + 80, bitselect: 256 + 82, ceil: 256 + 116, floor: 256 + 117,
    round: 256 + 148, abs: 256 + 236, neg: 256 + 237, sqrt: 256 + 239, add: 256 + 240,
    sub: 256 + 241, mul: 256 + 242, div: 256 + 243, min: 256 + 246, max: 256 + 247,
  },
  0: { store: 256 + 11, storeLane: 256 + 91, if: 0x04, loop: 0x03, again: 0x0d, get: 0x20, set: 0x21 },
};
export const INSTRUCTIONS = new Map(
  Object.entries(OPCODES).flatMap(([kind, opcodes]) =>
    Object.entries(opcodes).map(([name, opcode]) => [name, { kind: Number(kind), opcode }]),
  ),
);

/** A local that holds a value across branches and loops, or an argument of the function. */
export interface Slot {
  readonly kind: number;
  index?: number;
}

export interface Op {
  readonly id: number;
  readonly name: string;
  /** 0 where it has no result. */
  readonly kind: number;
  readonly args: readonly Op[];
  /** A constant's value, the offset from an address, or the number of an import. */
  readonly value: number;
  readonly lanes?: readonly number[];
  /** The changing storage that it reads or writes: a WGSL variable, or a slot. */
  readonly region?: string | Slot;
  readonly body?: readonly Op[];
  /** Whether it is a vector whose two halves are known to be equal. */
  readonly isSplat: boolean;
}

const SPLATS = new Set(["const", "loadSplat", "splat", "splatInt"]);

type Extras = Partial<Omit<Op, "id" | "name" | "args" | "isSplat">>;

export class Program {
  /** The host's functions that it calls, and how many arguments each takes. */
  readonly imports = new Map<string, number>();
  /** The operations of the block in hand. */
  block: Op[] = [];
  private readonly known = new Map<string, Op>();
  private readonly wholes: Record<number, Op> = {};
  private readonly reals: Record<string, Op> = {};
  private keys: string[] = [];
  private count = 0;

  /** Appends an operation that has an effect, or whose result an effect can change. */
  emit(name: string, args: readonly Op[], extras: Extras = {}): Op {
    const op = this.make(name, args, extras);
    this.block.push(op);
    return op;
  }

  /** An operation that depends on its arguments alone, so that an equal earlier one serves. */
  pure(name: string, args: readonly Op[], extras: Extras = {}): Op {
    let key = `${name} ${extras.value ?? ""} ${extras.lanes?.join() ?? ""}`;
    for (const { id } of args) key += ` ${id}`;
    let op = this.known.get(key);
    if (!op) {
      this.known.set(key, (op = this.emit(name, args, extras)));
      this.keys.push(key);
    }
    return op;
  }

  /** What `make` appends, as a block of its own. No later operation may use those in it. */
  blockOf(make: () => void): Op[] {
    const { block, keys } = this;
    [this.block, this.keys] = [[], []];
    make();
    const made = this.block;
    for (const key of this.keys) this.known.delete(key);
    [this.block, this.keys] = [block, keys];
    return made;
  }

  /** A constant belongs to no block: it is written out wherever it is used. */
  int(value: number): Op {
    return (this.wholes[value | 0] ??= this.make("i32.const", [], { value: value | 0 }));
  }

  float(value: number): Op {
    return (this.reals[Object.is(value, -0) ? "-0" : value] ??= this.make("const", [], { value }));
  }

  /** Unsigned arithmetic. A constant term goes last, where a load or store can take it as its offset. */
  ints(name: string, a: Op, b: Op): Op {
    const [x, y] = [constantOf(a), constantOf(b)];
    if (x !== null && y !== null) return this.int(INT_FOLDS[name](x >>> 0, y >>> 0));
    if (x !== null && "+*&|".includes(name)) return this.ints(name, b, a);
    if (a === b && "&|".includes(name)) return a;
    if (y === 0 && "*&".includes(name)) return b;
    if (y === ("*/".includes(name) ? 1 : 0) && /^([-+*/|]|<<|>>)$/.test(name)) return a;
    const [[p, j], [q, k]] = [this.split(a), this.split(b)];
    if (name === "*" && y !== null && j !== 0)
      return this.ints("+", this.ints("*", p, b), this.int(Math.imul(j, y)));
    if ((name === "+" && (j !== 0 || (k !== 0 && y === null))) || (name === "-" && k !== 0))
      return this.ints("+", this.ints(name, p, q), this.int(name === "+" ? j + k : j - k));
    return this.pure(name, [a, b]);
  }

  /** An integer as a base and a constant term. */
  split(a: Op): [Op, number] {
    if (a.name === "i32.const") return [this.int(0), a.value];
    return a.name === "+" && a.args[1].name === "i32.const" ? [a.args[0], a.args[1].value] : [a, 0];
  }

  /** Arithmetic in f64. As a GPU's compiler may, it takes 0 × a as 0, and a/c as a × (1/c). */
  floats(name: string, a: Op, b?: Op): Op {
    const [x, y] = [constantOf(a), b ? constantOf(b) : 0];
    if (x !== null && y !== null && name in FLOAT_FOLDS) return this.float(FLOAT_FOLDS[name](x, y));
    if (!b) return name === "neg" && a.name === "neg" ? a.args[0] : this.pure(name, [a]);
    if (name === "add" || name === "sub") {
      if (y === 0) return a;
      if (x === 0) return name === "add" ? b : this.floats("neg", b);
      if (b.name === "neg") return this.floats(name === "add" ? "sub" : "add", a, b.args[0]);
    }
    if (name === "div" && y !== null && Math.abs(y) > 1e-300)
      return this.floats("mul", a, this.float(1 / y));
    if (name === "mul" && x !== null) return this.floats(name, b, a);
    if (name === "mul" && y !== null) {
      if (y === 0 || y === 1) return y === 0 ? b : a;
      if (y === -1) return this.floats("neg", a);
      if (a.name === "neg") return this.floats(name, a.args[0], this.float(-y));
    }
    return this.pure(name, [a, b]);
  }

  private make(name: string, args: readonly Op[], extras: Extras): Op {
    const { kind = INSTRUCTIONS.get(name)?.kind ?? 0, value = NaN, lanes, region, body } = extras;
    const isSplat =
      SPLATS.has(name) ||
      (name !== "shuffle" && args.length > 0 && args.every((arg) => arg.isSplat));
    return { id: this.count++, name, kind, args, value, lanes, region, body, isSplat };
  }
}

export function constantOf({ name, value }: Op): number | null {
  return name === "const" || name === "i32.const" ? value : null;
}

type Folds = Record<string, (a: number, b: number) => number>;

// prettier-ignore
const INT_FOLDS: Folds = {
  "+": (a, b) => a + b, "-": (a, b) => a - b, "*": Math.imul, "/": (a, b) => a / b,
  "%": (a, b) => a % b, "&": (a, b) => a & b, "|": (a, b) => a | b, "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b, ">>": (a, b) => a >>> b, "==": (a, b) => +(a === b),
  "!=": (a, b) => +(a !== b), "<": (a, b) => +(a < b), "<=": (a, b) => +(a <= b),
};

// prettier-ignore
const FLOAT_FOLDS: Folds = {
  add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b, div: (a, b) => a / b,
  neg: (a) => -a, abs: Math.abs, sqrt: Math.sqrt, min: Math.min, max: Math.max,
};

// What a WGSL name, or a part of one, refers to: a variable's value, or memory.
import { Scalar, unknown } from "./lanes.ts";
import type { Lanes } from "./lanes.ts";
import type { Op } from "./program.ts";
import { indexOf, isStruct, partOf, zip } from "./values.ts";
import type { Type, Value } from "./values.ts";

export type Key = string | Scalar;

export interface Place {
  get(): Value;
  /** `active` says which lanes write. A variable needs none, since its branches are merged. */
  set(value: Value, active: Scalar): void;
  part(key: Key): Place;
}

/** A value at hand. An index that is not a constant costs a select for each element. */
export function valuePlace(lanes: Lanes, get: () => Value, set?: (value: Value) => void): Place {
  const ifAt = (key: Scalar, i: number, no: Value, yes: Value): Value => {
    const isAt = lanes.binary("==", key, lanes.constant("int", i));
    return zip((a, b) => lanes.select(a, b, isAt), no, yes);
  };
  const getPart = (key: Key): Value =>
    typeof key === "string" || key.constant !== null
      ? partOf(get(), typeof key === "string" ? key : (key.constant as number))
      : (get() as Value[]).reduce((picked, each, i) => ifAt(key, i, picked, each));
  const withPart = (key: Key, part: Value, whole = get()): Value => {
    if (whole instanceof Map) return new Map(whole).set(key as string, part);
    if (typeof key === "string") return (whole as Value[]).with(indexOf(key), part);
    return (whole as Value[]).map((each, i) => ifAt(key, i, each, part));
  };
  return {
    get,
    set(value) {
      if (!set) throw unknown("how to assign to a constant");
      set(value instanceof Scalar ? lanes.convert(value, (get() as Scalar).type) : value);
    },
    part: (key) => valuePlace(lanes, () => getPart(key), set && ((v) => set(withPart(key, v)))),
  };
}

export interface Region {
  readonly name: string;
  readonly isWritable: boolean;
  /** Each lane then has its own numbers, side by side. Otherwise all lanes see the same buffer. */
  readonly isPrivate: boolean;
}

/** Memory is laid out as WGSL says, but each number in it is an f64, and so is each integer. */
export class MemoryPlace implements Place {
  private readonly lanes: Lanes;
  private readonly region: Region;
  private readonly type: Type;
  private readonly address: Scalar;
  /** The bytes to add to the address. */
  private readonly offset: number;

  constructor(lanes: Lanes, region: Region, type: Type, address: Scalar, offset = 0) {
    this.offset = offset;
    this.lanes = lanes;
    this.region = region;
    this.type = type;
    this.address = address;
  }

  part(key: Key | number): MemoryPlace {
    const { lanes, type, region, address, offset } = this;
    const bytes = region.isPrivate ? 16 : 8;
    const at = (part: Type, numbers: number, base = address): MemoryPlace =>
      new MemoryPlace(lanes, region, part, base, offset + numbers * bytes);
    if (isStruct(type)) return at(type.get(key as string) as Type, offsetOf(type, key as string));
    if (typeof type === "string" || (typeof key === "string" && key.length > 1))
      throw unknown(`a swizzle of the memory ${region.name}`);
    if (!(key instanceof Scalar)) return at(type.of, indexOf(key) * sizeOf(type.of));
    const step = lanes.constant("int", bytes * sizeOf(type.of));
    return at(type.of, 0, lanes.binary("+", address, lanes.binary("*", key, step)));
  }

  get(): Value {
    const { lanes, type, region, address } = this;
    if (isStruct(type)) return new Map([...type.keys()].map((key) => [key, this.part(key).get()]));
    if (typeof type === "string") {
      const [a, b] = [0, 1].map((lane) => this.load(region.isPrivate ? "load" : "loadSplat", lane));
      if (type === "int" && !region.isPrivate)
        return new Scalar(type, ...[a, b].map((op) => lanes.lane(new Scalar("float", op), 0)));
      const floats = new Scalar("float", address.isUniform ? a : lanes.shuffle(a, b, [0, 3]));
      return lanes.convert(floats, type);
    }
    return this.elements().flatMap((element, i): Value[] => {
      if (!this.movesPairs) return [element.get()];
      const [a, b] = [0, 1].map((lane) => element.load("load", lane));
      return i % 2 ? [] : [0, 1].map((k) => new Scalar("float", lanes.shuffle(a, b, [k, 2 + k])));
    });
  }

  set(value: Value, active: Scalar): void {
    const { lanes, type, region, address } = this;
    if (typeof type === "string" && region.isPrivate && address.isUniform) {
      const kept = lanes.select(this.get() as Scalar, value as Scalar, active);
      this.store("store", 0, lanes.vector(lanes.convert(kept, "float")));
    } else if (typeof type === "string") {
      const floats = lanes.vector(lanes.convert(value as Scalar, "float"));
      this.forLanes(active, (lane) => this.store("storeLane", lane, floats));
    } else if (this.movesPairs) {
      const floats = (value as Scalar[]).map((each) => lanes.vector(each));
      this.forLanes(active, (lane) =>
        this.elements().forEach((element, i) => {
          if (i % 2) return;
          element.store("store", lane, lanes.shuffle(floats[i], floats[i + 1], [lane, 2 + lane]));
        }),
      );
    } else {
      for (const [key, part] of (value as Value[] | Map<string, Value>).entries())
        this.part(key).set(part, active);
    }
  }

  /** An atomic operation. The lanes take turns, and each thread of the CPU has its own such memory. */
  update(change: (before: Scalar) => Scalar, active: Scalar): Scalar {
    const { lanes } = this;
    const [first, second] = [0, 1].map((lane) => {
      const isTurn = new Scalar("bool", lanes.int(1 - lane), lanes.int(lane));
      const before = this.get() as Scalar;
      this.set(change(before), lanes.binary("&", active, isTurn));
      return before;
    });
    return lanes.select(first, second, new Scalar("bool", lanes.int(0), lanes.int(1)));
  }

  /** Two floats of each lane then move at once, and are transposed. */
  private get movesPairs(): boolean {
    const { of, length } = this.type as { of: Type; length: number };
    return of === "float" && length % 2 === 0 && !this.region.isPrivate && !this.address.isUniform;
  }

  private elements(): MemoryPlace[] {
    const { length } = this.type as { length: number };
    return Array.from({ length }, (_, i) => this.part(i));
  }

  private forLanes(active: Scalar, write: (lane: number) => void): void {
    const { lanes } = this;
    for (const lane of [0, 1]) {
      if (active.constant === 1) write(lane);
      else lanes.emit("if", [lanes.lane(active, lane)], { body: lanes.blockOf(() => write(lane)) });
    }
  }

  /** An instruction's offset cannot be negative. */
  private baseAndOffset(lane: number): [Op, number] {
    const [base, term] = this.lanes.split(this.address.ops[lane]);
    return term < 0 ? [this.address.ops[lane], this.offset] : [base, term + this.offset];
  }

  private load(name: string, lane: number): Op {
    const [base, value] = this.baseAndOffset(lane);
    if (!this.region.isWritable) return this.lanes.pure(name, [base], { value });
    return this.lanes.emit(name, [base], { value, region: this.region.name });
  }

  private store(name: string, lane: number, floats: Op): void {
    const [base, offset] = this.baseAndOffset(lane);
    const lanes = name === "storeLane" ? [lane] : [];
    const value = offset + (this.region.isPrivate ? 8 * lane : 0);
    this.lanes.emit(name, [base, floats], { value, lanes, region: this.region.name });
  }
}

/** In numbers, with the padding up to the next element of an array. */
export function sizeOf(type: Type): number {
  if (typeof type === "string") return 1;
  const size = isStruct(type) ? offsetOf(type) : type.length * sizeOf(type.of);
  return alignmentOf(type) * Math.ceil(size / alignmentOf(type));
}

function alignmentOf(type: Type): number {
  if (typeof type === "string") return 1;
  if (isStruct(type)) return Math.max(...[...type.values()].map(alignmentOf));
  return type.isVector ? 2 * Math.ceil(type.length / 2) : alignmentOf(type.of);
}

/** Where a struct's member starts. With no member, where the last one ends. */
function offsetOf(type: ReadonlyMap<string, Type>, member?: string): number {
  let offset = 0;
  for (const [name, part] of type) {
    offset = alignmentOf(part) * Math.ceil(offset / alignmentOf(part));
    if (name === member) break;
    offset +=
      typeof part === "object" && "of" in part && part.isVector ? part.length : sizeOf(part);
  }
  return offset;
}

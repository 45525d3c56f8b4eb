// A shader's types, constants, buffers and private variables.
import type { ExpressionElem, GlobalDeclarationElem, GlobalVarElem } from "wesl";
import { declarationsOf } from "./declarations.ts";
import { Scalar, unknown } from "./lanes.ts";
import type { Lanes } from "./lanes.ts";
import { INT } from "./program.ts";
import { MemoryPlace, sizeOf, valuePlace } from "./places.ts";
import type { Place } from "./places.ts";
import { construct } from "./values.ts";
import type { Type, Value } from "./values.ts";

/** The arguments of a compiled kernel: two items, then the addresses of its scratch and buffers. */
const FIRST_BUFFER = 3;

const SCALAR_TYPES: Record<string, Type | undefined> = { f32: "float", u32: "int", bool: "bool" };

/** It sees no function's names. */
type Evaluate = (expression: ExpressionElem) => Value;

export class Globals {
  readonly declaration: (name: string) => GlobalDeclarationElem | undefined;
  /** Of the memory that each thread needs for itself. */
  scratchBytes = 0;
  /** What scratch must hold at the start of a call, and at the start of each item. */
  readonly tables = new Map<Place, Value>();
  readonly zeroed = new Map<Place, Value>();
  readonly arguments: readonly Scalar[];
  private readonly lanes: Lanes;
  private readonly buffers: readonly string[];
  private readonly evaluate: Evaluate;
  private readonly types = new Map<string, Type | undefined>();
  private readonly places = new Map<string, Place>();

  constructor(lanes: Lanes, code: string, buffers: readonly string[], evaluate: Evaluate) {
    this.lanes = lanes;
    this.declaration = declarationsOf(code);
    this.buffers = buffers;
    this.evaluate = evaluate;
    this.arguments = Array.from({ length: FIRST_BUFFER + buffers.length }, (_, index) => {
      const op = lanes.emit("get", [], { region: { kind: INT, index }, kind: INT });
      return new Scalar("int", op, op);
    });
  }

  place(name: string): Place {
    if (this.places.has(name)) return this.places.get(name) as Place;
    const declared = this.declaration(name);
    if (declared?.kind !== "gvar" && declared?.kind !== "const") throw unknown(`the name ${name}`);
    const place =
      declared.kind === "gvar"
        ? this.variable(name, declared)
        : this.constant(name, this.evaluate(declared.init as ExpressionElem));
    this.places.set(name, place);
    return place;
  }

  typeOf(expression: ExpressionElem): Type {
    const type = this.typeNamed(...nameOf(expression));
    if (!type) throw unknown(`the type ${nameOf(expression)[0]}`);
    return type;
  }

  typeNamed(name: string, template: readonly ExpressionElem[]): Type | undefined {
    if (template.length > 0) return this.findType(name, template);
    if (!this.types.has(name)) this.types.set(name, this.findType(name, []));
    return this.types.get(name);
  }

  private findType(name: string, [of, length]: readonly ExpressionElem[]): Type | undefined {
    const declared = this.declaration(name);
    if (declared?.kind === "alias") return this.typeOf(declared.typeRef);
    if (declared?.kind === "struct")
      return new Map(declared.members.map((each) => [each.name.name, this.typeOf(each.typeRef)]));
    if (name === "atomic") return this.typeOf(of);
    if (name === "array" && of) {
      const count = length ? ((this.evaluate(length) as Scalar).constant as number) : 0;
      return { of: this.typeOf(of), length: count, isVector: false };
    }
    const [, columns, rows, letter] = /^(?:mat(\d)x|vec)(\d)([fu]?)$/.exec(name) ?? [];
    const scalar = letter ? SCALAR_TYPES[`${letter}32`] : rows && of && this.typeOf(of);
    if (!scalar) return SCALAR_TYPES[name];
    const vector = { of: scalar, length: Number(rows), isVector: true };
    return columns ? { of: vector, length: Number(columns), isVector: false } : vector;
  }

  /** An array goes to scratch as well, once it has an index that is not a constant. */
  private constant(name: string, value: Value): Place {
    const place = valuePlace(this.lanes, () => value);
    const shapeOf = (part: Value): Type =>
      Array.isArray(part)
        ? { of: shapeOf(part[0]), length: part.length, isVector: false }
        : (part as Scalar).type;
    let table: Place | undefined;
    return {
      ...place,
      part: (key) => {
        if (typeof key === "string" || key.constant !== null) return place.part(key);
        this.tables.set((table ??= this.inScratch(name, shapeOf(value), false)), value);
        return table.part(key);
      },
    };
  }

  /** Unlike in WGSL, a private array does not start at zero: write each element before reading it. */
  private variable(name: string, { template = [], name: { typeRef } }: GlobalVarElem): Place {
    const [space, access] = template.map((word) => word.name);
    const type = this.typeOf(typeRef as ExpressionElem);
    if (space === "private") {
      const place = this.inScratch(name, type, true);
      if (typeRef?.name.originalName !== "array")
        this.zeroed.set(place, construct(this.lanes, type, []));
      return place;
    }
    if (!this.buffers.includes(name)) throw unknown(`the ${space} variable ${name}`);
    const region = { name, isWritable: access === "read_write", isPrivate: false };
    const address = this.arguments[FIRST_BUFFER + this.buffers.indexOf(name)];
    return new MemoryPlace(this.lanes, region, type, address);
  }

  private inScratch(name: string, type: Type, isWritable: boolean): Place {
    const start = this.scratchBytes;
    this.scratchBytes += 16 * sizeOf(type);
    const region = { name, isWritable, isPrivate: true };
    return new MemoryPlace(this.lanes, region, type, this.arguments[2], start);
  }
}

/** Of a type or a function, with its template's arguments. */
export function nameOf(expression: ExpressionElem): [string, readonly ExpressionElem[]] {
  if (expression.kind === "ref") return [expression.ident.originalName, []];
  if (expression.kind !== "type") throw unknown(`a ${expression.kind} as a name`);
  return [expression.name.originalName, expression.templateParams ?? []];
}

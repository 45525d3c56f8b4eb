// An array in a file of any format, which is read a slab at a time.
import type { ByteSource } from "../support/bytes.ts";
import { inputError } from "../support/errors.ts";
import { quote, suggest } from "../support/suggest.ts";

export interface Dimension {
  readonly count: number;
  /** Where the file has them. */
  readonly name?: string;
  readonly coordinates?: Float64Array;
}

export interface StoredArray {
  /** What messages call it. */
  readonly label: string;
  /** From the slowest in the file to the fastest. */
  readonly dimensions: readonly Dimension[];
  /** Whether its indices run the other way, as in Fortran. */
  readonly isReversed?: boolean;
  /** In a snapshot, the nodes along a cell's edge. */
  readonly cellNodes?: number;
  /** Along each dimension, how many values the file compresses together. */
  readonly chunks?: readonly number[];
  /**
   * Some steps along one dimension, whole along the later ones. Those before it have one step only.
   * A missing value is NaN.
   */
  read(dimension: number, first: number, count: number): Promise<Float64Array>;
  close(): void;
}

export interface NumberType {
  readonly kind: "float" | "signed" | "unsigned";
  readonly bytes: number;
  readonly littleEndian: boolean;
}

export type Numbers = ArrayLike<number | bigint>;

const ARRAYS = {
  float: { 4: Float32Array, 8: Float64Array },
  signed: { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array },
  unsigned: { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array },
} as Record<NumberType["kind"], Partial<Record<number, new (from: ArrayBuffer) => Numbers>>>;

export function checkedType(label: string, type: NumberType | null, written: string): NumberType {
  if (type && ARRAYS[type.kind][type.bytes]) return type;
  throw inputError(
    `${label} holds values of type ${written}. Save real numbers: float32, float64 or integers.`,
  );
}

/** It may change the buffer. */
function decodeNumbers(
  buffer: ArrayBuffer,
  { kind, bytes, littleEndian }: NumberType,
): Float64Array {
  const raw = new Uint8Array(buffer);
  for (let at = 0; at < raw.length && !littleEndian; at += bytes) {
    for (let i = at, j = at + bytes - 1; i < j; i++, j--) {
      const kept = raw[i];
      raw[i] = raw[j];
      raw[j] = kept;
    }
  }
  return asFloats(new (ARRAYS[kind][bytes] ?? Uint8Array)(buffer));
}

export function asFloats(numbers: Numbers): Float64Array {
  if (numbers instanceof Float64Array) return numbers;
  return typeof numbers[0] === "bigint"
    ? Float64Array.from(numbers, Number)
    : new Float64Array(numbers as ArrayLike<number>);
}

export function valuesIn(dimensions: readonly Dimension[]): number {
  return dimensions.reduce((product, { count }) => product * count, 1);
}

/** `StoredArray.read`, for values that lie one after another from an offset on. */
export function contiguous(
  source: ByteSource,
  offset: number,
  type: NumberType,
  dimensions: readonly Dimension[],
): StoredArray["read"] {
  if (offset + valuesIn(dimensions) * type.bytes > source.size)
    throw inputError(`${source.name} is cut short: it is smaller than its shape needs.`);
  return async (dimension, first, count) => {
    const step = valuesIn(dimensions.slice(dimension + 1)) * type.bytes;
    return decodeNumbers((await source.read(offset + first * step, count * step)).buffer, type);
  };
}

/** What netCDF leaves in a float that was never written. */
const UNWRITTEN = Math.fround(9.969209968386869e36);

/** Applies the attributes of netCDF's conventions for packed and missing values. */
export function unpacked(
  values: Float64Array,
  attribute: (name: string) => number | undefined,
): Float64Array {
  const [fill = UNWRITTEN, missing = fill] = ["_FillValue", "missing_value"].map(attribute);
  const [scale, offset] = [attribute("scale_factor") ?? 1, attribute("add_offset") ?? 0];
  for (let i = 0; i < values.length; i++)
    values[i] = values[i] === fill || values[i] === missing ? NaN : values[i] * scale + offset;
  return values;
}

const MOST_LISTED = 12;

export interface Wanted {
  /** The array that the case names, and the name that it gives the field. */
  readonly array: string | null;
  readonly field: string;
}

/** With no name given, the array of the field's own name, or else the only one. */
export function chosenName(
  file: string,
  { array, field }: Wanted,
  names: readonly string[],
): string {
  const name = array?.replace(/^\//, "") ?? (names.length === 1 ? names[0] : field);
  if (names.includes(name)) return name;
  if (names.length === 0) throw inputError(`${file} holds no array.`);
  if (array !== null)
    throw inputError(`${file} has no array ${quote(name)}.${suggest(name, names)}`);
  const listed = names.slice(0, MOST_LISTED).map(quote).join(", ");
  throw inputError(
    `${file} holds ${names.length} arrays, among them ${listed}. Say which, with name = "…".`,
  );
}

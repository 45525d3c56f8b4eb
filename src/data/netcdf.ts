// netCDF-3. netcdfjs reads the header. It would hold the whole file for the values, so those are read here.
import { NetCDFReader } from "netcdfjs";
import type { ByteSource } from "../support/bytes.ts";
import { inputError, messageOf } from "../support/errors.ts";
import { quote } from "../support/suggest.ts";
import { checkedType, chosenName, contiguous, unpacked, valuesIn } from "./stored-array.ts";
import type { Dimension, NumberType, StoredArray, Wanted } from "./stored-array.ts";

const LONGEST_HEADER = 1 << 22;
const TYPES: Partial<Record<string, Omit<NumberType, "littleEndian">>> = {
  byte: { kind: "signed", bytes: 1 },
  short: { kind: "signed", bytes: 2 },
  int: { kind: "signed", bytes: 4 },
  float: { kind: "float", bytes: 4 },
  double: { kind: "float", bytes: 8 },
};

type Variable = NetCDFReader["variables"][number];

export async function netcdfArray(source: ByteSource, wanted: Wanted): Promise<StoredArray> {
  const head = await source.read(0, Math.min(source.size, LONGEST_HEADER));
  let header: NetCDFReader["header"];
  try {
    ({ header } = new NetCDFReader(head));
  } catch (error) {
    throw inputError(
      `${source.name} cannot be read as netCDF-3 (${messageOf(error)}). Save it as netCDF-4.`,
    );
  }
  const { variables = [], dimensions: all = [], recordDimension } = header;
  const arrays = variables.filter(({ name }) => all.every((dimension) => dimension.name !== name));
  const name = chosenName(
    source.name,
    wanted,
    arrays.map((each) => each.name),
  );

  const open = (variable: Variable): Pick<StoredArray, "label" | "dimensions" | "read"> => {
    const label = `${quote(variable.name)} in ${source.name}`;
    const known = TYPES[variable.type];
    const type = checkedType(
      label,
      known ? { ...known, littleEndian: false } : null,
      variable.type,
    );
    const dimensions = variable.dimensions.map((id) => ({
      name: all[id].name,
      count: all[id].size || recordDimension.length,
    }));
    const attributes = variable.attributes as { name: string; value: unknown }[];
    const attribute = (key: string): number | undefined =>
      attributes.filter((each) => each.name === key).map(({ value }) => Number(value))[0];
    const raw: StoredArray["read"] =
      variable.record && dimensions[0].count > 1
        ? (_, first, count) => records(variable, type, dimensions.slice(1), first, count)
        : contiguous(source, variable.offset, type, dimensions);
    return { label, dimensions, read: async (...slab) => unpacked(await raw(...slab), attribute) };
  };
  // The steps along an unlimited dimension lie between those of the other variables that have it.
  const records = async (
    variable: Variable,
    type: NumberType,
    inner: Dimension[],
    first: number,
    count: number,
  ): Promise<Float64Array> => {
    const size = valuesIn(inner);
    const isAlone = variables.filter(({ record }) => record).length === 1;
    const step = isAlone ? size * type.bytes : (recordDimension.recordStep ?? 0);
    const values = new Float64Array(count * size);
    for (let i = 0; i < count; i++) {
      const read = contiguous(source, variable.offset + (first + i) * step, type, [
        { count: size },
      ]);
      values.set(await read(0, 0, size), i * size);
    }
    return values;
  };

  const array = open(arrays.filter((each) => each.name === name)[0]);
  const dimensions = await Promise.all(
    array.dimensions.map(async (dimension) => {
      const scale = variables.find((each) => each.name === dimension.name && each.type !== "char");
      return {
        ...dimension,
        coordinates: scale && (await open(scale).read(0, 0, dimension.count)),
      };
    }),
  );
  return { ...array, dimensions, close: () => undefined };
}

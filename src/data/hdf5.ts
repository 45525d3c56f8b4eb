// HDF5, which netCDF-4 and xpoint's own snapshots are too.
import type { Dataset, File, Group } from "h5wasm";
import { AXIS_NAMES } from "../dg/grid.ts";
import { inputError } from "../support/errors.ts";
import { quote } from "../support/suggest.ts";
import { asFloats, checkedType, chosenName, unpacked } from "./stored-array.ts";
import type { Dimension, Numbers, StoredArray, Wanted } from "./stored-array.ts";

/** HDF5's classes of types. h5py stores booleans as an enumeration. */
const [INTEGER, FLOAT, ENUMERATION] = [0, 1, 8];
/** The filters up to this number are HDF5's own. Others are plugins. */
const LAST_OWN_FILTER = 6;
const DEEPEST_GROUP = 8;

export function hdf5Array(
  file: File,
  fileName: string,
  wanted: Wanted,
): Omit<StoredArray, "close"> {
  const isSnapshot = "xpoint_format" in file.attrs;
  const root = isSnapshot ? (file.get("nodes") as Group) : file;
  const axes = isSnapshot ? AXIS_NAMES.filter((name) => root.keys().includes(name)) : [];
  const names = arraysIn(root).filter((name) => !axes.some((axis) => axis === name));
  const name = chosenName(fileName, wanted, names);
  const dataset = root.get(name) as Dataset;
  const label = `${quote(name)} in ${fileName}`;
  const shape = dataset.shape ?? [0];
  const read = reader(dataset, label);
  const dimensions = shape.map((count, i): Dimension => {
    const path = isSnapshot
      ? `/nodes/${axes[shape.length - 1 - i]}`
      : dataset.get_attached_scales(i).at(0);
    if (path === undefined) return { count, name: dataset.get_dimension_labels()[i] ?? undefined };
    const scale = file.get(path) as Dataset;
    // netCDF-4 makes an empty scale for a dimension that has no coordinates.
    const isEmpty = scale.get_scale_name()?.startsWith("This is a netCDF dimension but not");
    const isNumeric = [INTEGER, FLOAT].includes(scale.metadata.type);
    const coordinates =
      isNumeric && !isEmpty
        ? reader(scale, `${quote(path)} in ${fileName}`)(0, 0, count)
        : undefined;
    return { count, name: path.slice(path.lastIndexOf("/") + 1), coordinates };
  });
  return {
    label,
    dimensions,
    cellNodes: isSnapshot ? (file.attrs.order.value as number) : undefined,
    chunks: dataset.metadata.chunks ?? undefined,
    read: (...slab) => Promise.resolve(read(...slab)),
  };
}

/** The paths of the datasets that are neither single numbers nor other datasets' coordinates. */
function arraysIn(group: Group, depth = 0): string[] {
  return group.keys().flatMap((key) => {
    const item = group.get(key);
    if (item && "keys" in item)
      return depth < DEEPEST_GROUP ? arraysIn(item, depth + 1).map((path) => `${key}/${path}`) : [];
    return item && "slice" in item && item.shape?.length && item.get_scale_name() === null
      ? [key]
      : [];
  });
}

/** h5wasm puts the bytes in this machine's order. */
function reader(
  dataset: Dataset,
  label: string,
): (dimension: number, first: number, count: number) => Float64Array {
  const { type, size: bytes } = dataset.metadata;
  const isNumber = [INTEGER, FLOAT, ENUMERATION].includes(type);
  const kind = type === FLOAT ? "float" : "signed";
  checkedType(
    label,
    isNumber ? { kind, bytes, littleEndian: true } : null,
    quote(JSON.stringify(dataset.dtype).replaceAll('"', "")),
  );
  const { attrs } = dataset;
  const attribute = (name: string): number | undefined =>
    Object.hasOwn(attrs, name) ? Number([attrs[name].json_value].flat()[0]) : undefined;
  return (dimension, first, count) => {
    let values: Numbers;
    try {
      values = dataset.slice([...Array<[]>(dimension).fill([]), [first, first + count]]) as Numbers;
    } catch {
      const plugin = dataset.filters.find(({ id }) => id > LAST_OWN_FILTER);
      throw inputError(
        plugin
          ? `${label} is compressed by the plugin ${quote(plugin.name.split(/[;\s]/)[0] || String(plugin.id))}, which xpoint lacks. Save it with gzip.`
          : `${label} cannot be read. The file may be damaged.`,
      );
    }
    return unpacked(asFloats(values), attribute);
  };
}

// Reads the files that a case's [data] names.
import type { File as Hdf5File } from "h5wasm";
import { stringify } from "smol-toml";
import { dataOf, gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { parseToml } from "../case/reading/text.ts";
import type { DataField } from "../expression/data/data-field.ts";
import { checksumOf } from "../support/bytes.ts";
import type { ByteSource } from "../support/bytes.ts";
import { XpointError, inputError } from "../support/errors.ts";
import { Recent } from "../support/memo.ts";
import { hdf5Array } from "./hdf5.ts";
import { netcdfArray } from "./netcdf.ts";
import { npyArray } from "./npy.ts";
import { placeArray } from "./placement.ts";
import type { StoredArray, Wanted } from "./stored-array.ts";
import { tabulate } from "./tabulate.ts";

const LEAST_BYTES = 12;
/** A resume or a sweep reads several cases with the same data. */
const KEPT_TABLES = 32;

export interface DataFile extends ByteSource {
  /** It changes whenever the file's contents may have. */
  readonly version: string;
  /** Throws if the file is not HDF5. */
  openHdf5(): Promise<{ file: Hdf5File; close(): void }>;
}

/** Finds an entry's file, or throws a message that says where it was sought. */
export type FindFile = (field: DataField) => Promise<DataFile>;

/** The last part of a path, as any system writes it. */
export function fileNameOf(path: string): string {
  return path.slice(path.search(/[^/\\]*$/));
}

/** What a run calls its copy of the file, once the checksum is known. */
export function copyName({ file, checksum }: DataField): string | null {
  return checksum && `data-crc${checksum}-${fileNameOf(file)}`;
}

/** --force removes such files, so no name of a user's, as with a date in it, may look like one. */
export const DATA_COPY = /^data-crc[\da-f]{8}-./;

/** It remembers what it has read, for as long as it is kept. */
export class DataReader {
  private readonly checksums = new Recent<Promise<number>>(KEPT_TABLES);
  private readonly tables = new Recent<ReturnType<typeof readTable>>(KEPT_TABLES);

  /**
   * The case with its tables. Its text then has each file's checksum, and its name without the
   * folder, so that two cases are the same only if their data are.
   */
  async withData(problem: Case, find: FindFile): Promise<Case> {
    const wanted = dataOf(problem).filter(([, { table }]) => table === null);
    if (wanted.length === 0) return problem;
    const definitions = new Map(problem.definitions);
    const document = parseToml(problem.toml, "case") as { data: Record<string, object> };
    const warnings = [...problem.warnings];
    for (const [name, field, origin] of wanted) {
      const data = await this.read(problem, name, field, find, (text) =>
        warnings.push(`${origin}: ${text}`),
      ).catch((error: unknown) => {
        throw error instanceof XpointError ? inputError(`${origin}: ${error.message}`) : error;
      });
      definitions.set(name, { text: "0", origin, data });
      Object.assign(document.data[name], { file: data.file, checksum: data.checksum });
    }
    const toml = `${stringify(document).trimEnd()}\n`;
    return { ...problem, toml, definitions: [...definitions], warnings };
  }

  private async read(
    problem: Case,
    name: string,
    field: DataField,
    find: FindFile,
    warn: (text: string) => void,
  ): Promise<DataField> {
    const source = await find(field);
    const identity = [source.name, source.version];
    const sum = await this.checksums.get(identity.join(), () => checksumOf(source));
    const checksum = sum.toString(16).padStart(8, "0");
    if ((field.checksum ?? checksum) !== checksum)
      throw inputError(
        `${source.name} is not the file that this case was run with. Put ${copyName(field)} from that run's folder beside it, or take the checksum out of the case to use this one.`,
      );
    const { array, placement, isLinear } = field;
    const key = JSON.stringify([
      checksum,
      source.size,
      array ?? name,
      placement,
      isLinear,
      problem.axes,
      problem.order,
    ]);
    const { warnings, ...table } = await this.tables.get(key, () =>
      readTable(problem, name, field, source),
    );
    warnings.forEach(warn);
    // A copy that is used as the file keeps one prefix only.
    const file = fileNameOf(field.file).replace(`data-crc${checksum}-`, "");
    return {
      ...field,
      file,
      checksum,
      table: { ...table, path: source.name, fileBytes: source.size },
    };
  }
}

async function readTable(
  problem: Case,
  name: string,
  field: DataField,
  source: DataFile,
): Promise<Awaited<ReturnType<typeof tabulate>> & { warnings: string[] }> {
  const array = await openArray(source, { array: field.array, field: name });
  try {
    const warnings: string[] = [];
    const placed = placeArray(array, problem.axes, field.placement, (text) => warnings.push(text));
    return { ...(await tabulate(array, placed, gridOf(problem), field.isLinear)), warnings };
  } finally {
    array.close();
  }
}

/** The file's first bytes tell its format, whatever its name. */
async function openArray(source: DataFile, wanted: Wanted): Promise<StoredArray> {
  const { name, size } = source;
  if (size < LEAST_BYTES) throw inputError(`${name} is empty, or cut short.`);
  const start = String.fromCharCode(...(await source.read(0, 6)));
  if (start.startsWith("CDF")) return netcdfArray(source, wanted);
  if (start.startsWith("PK"))
    throw inputError(
      `${name} is a zip archive, as an .npz is. Save the one array with numpy.save.`,
    );
  if (start === "\x93NUMPY") {
    if (wanted.array === null) return npyArray(source);
    throw inputError(`${name} is an .npy file, whose one array has no name. Leave "name" out.`);
  }
  const opened = await source.openHdf5().catch(() => {
    throw inputError(
      start.startsWith("\x89HDF")
        ? `${name} cannot be read as HDF5. It may be damaged, or still open in the program that wrote it.`
        : `${name} is not an .npy, HDF5 or netCDF file.`,
    );
  });
  try {
    return { ...hdf5Array(opened.file, name, wanted), close: () => opened.close() };
  } catch (error) {
    opened.close();
    throw error;
  }
}

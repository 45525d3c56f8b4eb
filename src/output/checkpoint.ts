import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import type { Overrides } from "../case/reading/document.ts";
import { parseCase } from "../case/reading/parse.ts";
import { NODE_SIZE } from "../physics/layout.ts";
import type { Nodes } from "../physics/layout.ts";
import type { RunState } from "../run/run-state.ts";
import { XpointError, inputError } from "../support/errors.ts";
import type { HistoryRow } from "../dg/history-row.ts";
import { readBands } from "../dg/solver.ts";
import type { Solver } from "../dg/solver.ts";
import { CHECKPOINT_FORMAT, readHeader, storedClock } from "./checkpoint-header.ts";
import type { Header } from "./checkpoint-header.ts";
import { crc32 } from "./checksum.ts";

// Little-endian: "XPOINTCK", the format and the header's length as u32, the header as
// JSON, every node's 20 numbers in grid order, then the CRC-32 of all that.

const MAGIC = "XPOINTCK";
const PREFIX_BYTES = 16;
const CHUNK_BYTES = 1 << 23;

/** A file, on disk or in a browser. */
export interface ByteSource {
  readonly name: string;
  readonly size: number;
  read(offset: number, length: number): Promise<Uint8Array<ArrayBuffer>>;
}

/** A checkpoint whose checksum holds. */
export interface Checkpoint extends Omit<Header, "case"> {
  readonly name: string;
  readonly problem: Case;
  /** Keys that the run's case.toml, if as old as this file, meant without giving them. */
  readonly implied: Overrides;
  /** Writes the state to a solver of either back end. `adapt` may change each band on its way. */
  restore(solver: Solver, adapt?: (nodes: Nodes) => Nodes): Promise<void>;
}

/** Unlike a file of a later format, a damaged one may give way to an older checkpoint. */
export class DamagedCheckpointError extends XpointError {
  constructor(name: string, reason: string) {
    super("input", `${name} is damaged: ${reason}.`);
  }
}

export function checkpointName(step: number): string {
  return `checkpoint-${String(step).padStart(9, "0")}.xpc`;
}

/** The file's bytes, a band at a time. Call it on a settled run. */
export async function* checkpointBytes({
  problem,
  solver,
  clock,
}: RunState): AsyncGenerator<Uint8Array> {
  const { backend, storage, schedule } = solver.info;
  const header: Header = {
    case: problem.toml,
    backend,
    precision: storage,
    schedule,
    clock,
  };
  const json = new TextEncoder().encode(
    JSON.stringify({
      ...header,
      clock: { ...storedClock(clock), history: clock.history.map(withoutLoss) },
    }),
  );
  let checksum = 0;
  const counted = (bytes: Uint8Array): Uint8Array => {
    checksum = crc32(bytes, checksum);
    return bytes;
  };
  yield counted(new TextEncoder().encode(MAGIC));
  yield counted(words(CHECKPOINT_FORMAT, json.length));
  yield counted(json);
  for await (const { nodes } of readBands(solver, gridOf(problem))) {
    yield counted(new Uint8Array(nodes.buffer, nodes.byteOffset, nodes.byteLength));
  }
  yield words(checksum);
}

/** Reads the file through once, to verify it. */
export async function openCheckpoint(source: ByteSource): Promise<Checkpoint> {
  const { name, size } = source;
  if (size < PREFIX_BYTES + 4) throw new DamagedCheckpointError(name, "it is cut short");
  const prefix = await source.read(0, PREFIX_BYTES);
  if (new TextDecoder().decode(prefix.subarray(0, MAGIC.length)) !== MAGIC) {
    throw new DamagedCheckpointError(name, "it does not start as an xpoint checkpoint does");
  }
  let checksum = 0;
  for (let at = 0; at < size - 4; at += CHUNK_BYTES) {
    checksum = crc32(await source.read(at, Math.min(CHUNK_BYTES, size - 4 - at)), checksum);
  }
  if (new Uint32Array((await source.read(size - 4, 4)).buffer)[0] !== checksum) {
    throw new DamagedCheckpointError(
      name,
      "its checksum does not match, so it was cut short or changed",
    );
  }
  const [format, headerBytes] = new Uint32Array(prefix.buffer, MAGIC.length);
  if (format < 1 || format > CHECKPOINT_FORMAT) {
    throw inputError(
      `${name} has checkpoint format ${format}, and this xpoint reads formats up to ${CHECKPOINT_FORMAT}. Upgrade xpoint.`,
    );
  }
  const { case: toml, ...header } = readHeader(
    new TextDecoder().decode(await source.read(PREFIX_BYTES, headerBytes)),
    format,
  );
  const problem = parseCase(toml, `the case in ${name}`, header.implied);
  const grid = gridOf(problem);
  const Numbers = header.precision === "f32" ? Float32Array : Float64Array;
  const rowBytes = grid.rowNodes * NODE_SIZE * Numbers.BYTES_PER_ELEMENT;
  const start = PREFIX_BYTES + headerBytes;
  if (size !== start + grid.rows * rowBytes + 4)
    throw new DamagedCheckpointError(name, "its size does not fit its grid");

  const restore = async (solver: Solver, adapt = (nodes: Nodes): Nodes => nodes): Promise<void> => {
    for (const rows of grid.bands()) {
      const bytes = await source.read(start + rows.first * rowBytes, rows.count * rowBytes);
      await solver.write({
        ...rows,
        nodes: adapt(new Numbers(bytes.buffer)),
        activity: new Float32Array(rows.count * grid.rowElements),
      });
    }
  };
  return { ...header, name, problem, restore };
}

function withoutLoss(row: HistoryRow): object {
  return Object.fromEntries(
    Object.entries(row).map(([name, value]) => [
      name,
      Number.isFinite(value) ? value : String(value),
    ]),
  );
}

function words(...values: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

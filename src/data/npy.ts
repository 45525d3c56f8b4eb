// numpy's .npy, in versions 1 to 3: a prefix, a header that is a Python dict, and the values.
import type { ByteSource } from "../support/bytes.ts";
import { inputError } from "../support/errors.ts";
import { quote } from "../support/suggest.ts";
import { checkedType, contiguous } from "./stored-array.ts";
import type { NumberType, StoredArray } from "./stored-array.ts";

const LONGEST_HEADER = 1 << 16;
const KINDS: Partial<Record<string, NumberType["kind"]>> = {
  f: "float",
  i: "signed",
  u: "unsigned",
  b: "unsigned",
};

export async function npyArray(source: ByteSource): Promise<StoredArray> {
  const label = source.name;
  const head = await source.read(0, Math.min(source.size, LONGEST_HEADER));
  const view = new DataView(head.buffer);
  const [start, length] =
    head[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const header = new TextDecoder().decode(head.subarray(start, start + length));
  const [, shape] = /'shape':\s*\(([\dL,\s]*)\)/.exec(header) ?? [];
  const [, written] = /'descr':\s*'?([^',]*)/.exec(header) ?? [];
  if (shape === undefined || written === undefined)
    throw inputError(`${label} is damaged: its header gives no shape or no type.`);
  const [, order, letter, bytes] = /^([<>|=])(\w)(\d+)$/.exec(written) ?? [];
  const kind = KINDS[letter];
  const type = checkedType(
    label,
    kind ? { kind, bytes: Number(bytes), littleEndian: order !== ">" } : null,
    quote(written),
  );
  const isReversed = /'fortran_order':\s*True/.test(header);
  const indexed = (shape.match(/\d+/g) ?? []).map((count) => ({ count: Number(count) }));
  const dimensions = isReversed ? indexed.reverse() : indexed;
  const read = contiguous(source, start + length, type, dimensions);
  return { label, dimensions, isReversed, read, close: () => undefined };
}

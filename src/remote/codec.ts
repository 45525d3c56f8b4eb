// Messages between processes: JSON for the structure, with each typed array's bytes after it.

const ARRAY_TYPES = { Float32Array, Float64Array };
type ArrayType = keyof typeof ARRAY_TYPES;

const align = (bytes: number): number => 8 * Math.ceil(bytes / 8);

/** A message's bytes, in order. Its arrays are not copied, so use them at once. */
export type Parts = readonly Uint8Array[];

export function encode(message: unknown): Parts {
  const arrays: Uint8Array[] = [];
  let size = 0;
  const json = JSON.stringify(message, (_, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (!(value instanceof Float32Array || value instanceof Float64Array)) return value;
    const { buffer, byteOffset, byteLength, length } = value;
    const offset = size;
    arrays.push(new Uint8Array(buffer, byteOffset, byteLength));
    if (align(byteLength) > byteLength) arrays.push(new Uint8Array(align(byteLength) - byteLength));
    size += align(byteLength);
    return { $array: value[Symbol.toStringTag], offset, length };
  });
  const text = new TextEncoder().encode(json);
  const head = new Uint8Array(align(4 + text.length));
  new DataView(head.buffer).setUint32(0, text.length, true);
  head.set(text, 4);
  return [head, ...arrays];
}

export function lengthOf(parts: Parts): number {
  return parts.reduce((sum, { length }) => sum + length, 0);
}

export function joined(parts: Parts): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(lengthOf(parts));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

export function decode(received: Uint8Array): unknown {
  const bytes = received.byteOffset % 8 === 0 ? received : new Uint8Array(received);
  const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  const start = bytes.byteOffset + align(4 + length);
  type Marker = { $number?: string; $array?: ArrayType; offset: number; length: number } | null;
  return JSON.parse(new TextDecoder().decode(bytes.subarray(4, 4 + length)), (_, value: Marker) => {
    if (value?.$number) return Number(value.$number);
    return value?.$array
      ? new ARRAY_TYPES[value.$array](
          bytes.buffer as ArrayBuffer,
          start + value.offset,
          value.length,
        )
      : value;
  });
}

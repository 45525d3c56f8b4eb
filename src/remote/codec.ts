// Messages between processes: JSON for the structure, with each typed array's bytes after it.

const ARRAY_TYPES = { Float32Array, Float64Array };
type ArrayType = keyof typeof ARRAY_TYPES;

const align = (bytes: number): number => 8 * Math.ceil(bytes / 8);

export function encode(message: unknown): Uint8Array<ArrayBuffer> {
  const arrays: [offset: number, array: Float32Array | Float64Array][] = [];
  let size = 0;
  const json = JSON.stringify(message, (_, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (!(value instanceof Float32Array || value instanceof Float64Array)) return value;
    const offset = size;
    arrays.push([offset, value]);
    size += align(value.byteLength);
    return { $array: value[Symbol.toStringTag], offset, length: value.length };
  });
  const text = new TextEncoder().encode(json);
  const start = align(4 + text.length);
  const bytes = new Uint8Array(start + size);
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  bytes.set(text, 4);
  for (const [offset, array] of arrays)
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), start + offset);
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

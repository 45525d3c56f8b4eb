import CRC32 from "crc-32";

/** Node's own is many times as fast, and browsers have none. */
const zlib = globalThis.process?.getBuiltinModule?.("node:zlib");

/** The CRC-32 of all that `before` covers, and then these bytes. It is unsigned. */
export function crc32(bytes: Uint8Array, before: number): number {
  return zlib ? zlib.crc32(bytes, before) : CRC32.buf(bytes, before) >>> 0;
}

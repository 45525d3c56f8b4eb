// How a message travels from the page to Node. Chrome sends WebSocket messages under 64 KiB
// fastest, so it goes in pieces. The first starts with the length of the whole, as an f64.
import { borrow } from "../support/buffer-pool.ts";
import { joined, lengthOf } from "./codec.ts";
import type { Parts } from "./codec.ts";

const PIECE_BYTES = 65_000;

export function* piecesOf(message: Parts): Generator<Uint8Array> {
  const length = lengthOf(message);
  const parts = [new Uint8Array(Float64Array.of(length).buffer), ...message];
  for (const part of length < PIECE_BYTES ? [joined(parts)] : parts) {
    for (let at = 0; at < part.length; at += PIECE_BYTES) yield part.subarray(at, at + PIECE_BYTES);
  }
}

/** Returns what takes the bytes, however they are cut, and calls `receive` with each whole message. */
export function assembler(receive: (message: Uint8Array) => void): (bytes: Uint8Array) => void {
  const length = new Uint8Array(8);
  let [target, filled] = [length, 0];
  return (bytes) => {
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + target.length - filled);
      target.set(part, filled);
      at += part.length;
      filled += part.length;
      if (filled < target.length) return;
      const whole = target;
      const [size] = new Float64Array(length.buffer);
      target = whole === length ? new Uint8Array(borrow(size), 0, size) : length;
      filled = 0;
      if (whole !== length) receive(whole);
    }
  };
}

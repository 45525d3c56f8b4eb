// How a message travels from the page to Node. Chrome sends small WebSocket frames twice as fast
// as large ones, so it goes in pieces. The first starts with the length of the whole, as an f64.
import { joined, lengthOf } from "./codec.ts";
import type { Parts } from "./codec.ts";

const PIECE_BYTES = 1 << 18;

export function* piecesOf(message: Parts): Generator<Uint8Array> {
  const length = lengthOf(message);
  const parts = [new Uint8Array(Float64Array.of(length).buffer), ...message];
  for (const part of length < PIECE_BYTES ? [joined(parts)] : parts) {
    for (let at = 0; at < part.length; at += PIECE_BYTES) yield part.subarray(at, at + PIECE_BYTES);
  }
}

/** Returns what takes each piece, and calls `receive` with each whole message. */
export function assembler(receive: (message: Uint8Array) => void): (piece: Uint8Array) => void {
  let message: Uint8Array | null = null;
  let filled = 0;
  return (piece) => {
    const bytes = message ? piece : piece.subarray(8);
    message ??= new Uint8Array(new DataView(piece.buffer, piece.byteOffset).getFloat64(0, true));
    message.set(bytes, filled);
    filled += bytes.length;
    if (filled < message.length) return;
    const whole = message;
    [message, filled] = [null, 0];
    receive(whole);
  };
}

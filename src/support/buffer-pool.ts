// Memory for bands that pass through. Fresh pages, and collecting them, cost more than filling them.

const SMALLEST = 1 << 18;
const MOST_IDLE_BYTES = 1 << 26;

const lent = new WeakSet<ArrayBufferLike>();
const idle: ArrayBuffer[] = [];

/** At least this many bytes, which may hold anything. Whoever keeps them need not give them back. */
export function borrow(bytes: number): ArrayBuffer {
  if (bytes < SMALLEST) return new ArrayBuffer(bytes);
  const at = idle.findIndex(({ byteLength }) => byteLength >= bytes && byteLength < 2 * bytes);
  const buffer = at < 0 ? new ArrayBuffer(bytes) : idle.splice(at, 1)[0];
  lent.add(buffer);
  return buffer;
}

/** Call once nothing will read it again. A buffer that is not on loan is left alone. */
export function giveBack(buffer: ArrayBufferLike): void {
  if (!lent.delete(buffer)) return;
  idle.push(buffer as ArrayBuffer);
  while (idle.reduce((sum, { byteLength }) => sum + byteLength, 0) > MOST_IDLE_BYTES) idle.shift();
}

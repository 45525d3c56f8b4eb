// Which of a function's operations are needed, and in what order.
import type { Op, Slot } from "./program.ts";

/** Those that bear on memory, with each operation put off until it is needed. */
export function scheduled(block: readonly Op[]): Op[] {
  return reordered(block, liveOps(block));
}

export function allOps(block: readonly Op[], found: Op[] = []): Op[] {
  for (const op of block) {
    found.push(op);
    if (op.body) allOps(op.body, found);
  }
  return found;
}

function liveOps(block: readonly Op[]): Set<Op> {
  const parents = new Map<Op, Op>();
  const sets = new Map<Slot, Op[]>();
  const live = new Set<Op>();
  for (const op of allOps(block)) {
    for (const child of op.body ?? []) parents.set(child, op);
    if (op.name === "set")
      sets.set(op.region as Slot, [...(sets.get(op.region as Slot) ?? []), op]);
    if (op.name.startsWith("store")) live.add(op);
  }
  for (const op of live) {
    const ending = op.name === "loop" ? op.body?.at(-1) : undefined;
    const sources = op.name === "get" ? (sets.get(op.region as Slot) ?? []) : op.args;
    for (const needed of [...sources, ending, parents.get(op)]) if (needed) live.add(needed);
  }
  return live;
}

/**
 * V8 keeps loads where they stand, so one that comes early holds a register or is spilled. Each goes
 * just before the first effect that needs it, or that could overwrite what it reads.
 */
function reordered(block: readonly Op[], live: Set<Op>): Op[] {
  const ops = block
    .filter((op) => live.has(op))
    .map((op) => (op.body ? { ...op, body: reordered(op.body, live) } : op));
  const deadlines = new Map<Op, number>();
  const writes = new Map<Op["region"], [write: Op, at: number][]>();
  for (let at = ops.length - 1; at >= 0; at--) {
    const op = ops[at];
    const overwritten = writes.get(op.region)?.findLast(([write]) => mayAlias(op, write))?.[1];
    const deadline = op.kind ? Math.min(deadlines.get(op) ?? at, overwritten ?? Infinity) : at;
    deadlines.set(op, deadline);
    for (const inner of op.body ? allOps([op]) : [op]) {
      for (const arg of inner.args)
        deadlines.set(arg, Math.min(deadlines.get(arg) ?? Infinity, deadline));
      if (inner.kind || !inner.region) continue;
      if (!writes.has(inner.region)) writes.set(inner.region, []);
      writes.get(inner.region)?.push([inner, at]);
    }
  }
  return ops.sort((a, b) => (deadlines.get(a) as number) - (deadlines.get(b) as number));
}

function mayAlias(read: Op, write: Op): boolean {
  return read.args[0] !== write.args[0] || Math.abs(read.value - write.value) < 16;
}

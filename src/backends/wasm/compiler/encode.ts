// A function's operations as a WebAssembly module, which exports it as `run`.
import { DOUBLE, INSTRUCTIONS, INT } from "./program.ts";
import type { Op, Slot } from "./program.ts";
import { allOps } from "./schedule.ts";

/** Of 64 KiB each: all that 32-bit addresses reach. */
export const MOST_PAGES = 65536;
const [END, NO_RESULT, GET, SET] = [0x0b, 0x40, 0x20, 0x21];

const unsigned = (n: number): number[] => (n < 128 ? [n] : [(n % 128) + 128, ...unsigned(n >>> 7)]);
const signed = (n: number): number[] =>
  n >= -64 && n < 64 ? [n & 127] : [(n & 127) + 128, ...signed(n >> 7)];
const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const list = (items: number[][]): number[] => unsigned(items.length).concat(...items);
const text = (name: string): number[] => sized([...new TextEncoder().encode(name)]);

/** `imports` has each host function's name and arity. All arguments of `run` are integers. */
export function encodeModule(
  block: readonly Op[],
  argumentCount: number,
  imports: ReadonlyMap<string, number>,
): Uint8Array<ArrayBuffer> {
  const signature = (kind: number, count: number, results: number[]): number[] => [
    0x60,
    ...sized(Array<number>(count).fill(kind)),
    ...sized(results),
  ];
  const types = [1, 2].map((arity) => signature(DOUBLE, arity, [DOUBLE]));
  const functions = [...imports].map(([name, arity]) => [...text("host"), ...text(name), 0, arity]);
  const sharedMemory = [...text("host"), ...text("memory"), 2, 3, 0, ...unsigned(MOST_PAGES)];
  const sections: [id: number, items: number[][]][] = [
    [1, [signature(INT, argumentCount, []), ...types]],
    [2, [...functions, sharedMemory]],
    [3, [[0]]],
    [7, [[...text("run"), 0, ...unsigned(imports.size)]]],
    [10, [sized(encodeBody(block, argumentCount))]],
  ];
  const head = [...new TextEncoder().encode("\0asm"), 1, 0, 0, 0];
  return new Uint8Array(head.concat(...sections.map(([id, all]) => [id].concat(sized(list(all))))));
}

/** Each result has a local until its last use, since a function may have only 50,000. */
function encodeBody(root: readonly Op[], argumentCount: number): number[] {
  const code: number[] = [];
  const kinds: number[] = [];
  const free: Record<number, number[] | undefined> = {};
  const locals = new Map<Op, { index: number; block: readonly Op[] }>();
  const lastUsers = new Map<Op, Op>();
  for (const op of allOps(root)) for (const arg of op.args) lastUsers.set(arg, op);
  const newLocal = (kind: number): number => argumentCount + kinds.push(kind) - 1;

  const putLocal = (opcode: number, index: number): void =>
    void (index < 128 ? code.push(opcode, index) : code.push(opcode, ...unsigned(index)));
  const put = (op: Op): void => {
    const opcode = INSTRUCTIONS.get(op.name)?.opcode as number;
    const slot = op.region as Slot;
    if (opcode === GET || opcode === SET) putLocal(opcode, (slot.index ??= newLocal(slot.kind)));
    else
      code.push(
        ...(opcode < 256 ? [opcode] : [0xfd, ...unsigned(opcode - 256)]),
        ...immediates(op),
      );
  };
  const putBlock = (block: readonly Op[]): void => {
    for (const op of block) {
      for (const arg of op.args) {
        const local = locals.get(arg);
        if (local) putLocal(GET, local.index);
        else put(arg);
      }
      put(op);
      for (const arg of new Set(op.args)) {
        const local = locals.get(arg);
        if (local?.block === block && lastUsers.get(arg) === op)
          (free[arg.kind] ??= []).push(local.index);
      }
      if (op.body) {
        putBlock(op.body);
        code.push(END);
      } else if (op.kind) {
        const index = free[op.kind]?.pop() ?? newLocal(op.kind);
        locals.set(op, { index, block });
        putLocal(SET, index);
      }
    }
  };
  putBlock(root);
  return list(kinds.map((kind) => [1, kind])).concat(code, END);
}

function immediates({ name, value, lanes = [], body }: Op): readonly number[] {
  if (name === "const") return [...new Uint8Array(Float64Array.of(value, value).buffer)];
  if (name === "i32.const") return signed(value);
  if (name === "call" || name === "again") return unsigned(value);
  if (/^(load|store)/.test(name)) return [3, ...unsigned(value), ...lanes];
  if (name === "shuffle") return Array.from({ length: 16 }, (_, i) => 8 * lanes[i >> 3] + (i & 7));
  // The second byte of i32.trunc_sat_f64_u.
  if (name === "trunc") return [3];
  return body ? [NO_RESULT] : lanes;
}

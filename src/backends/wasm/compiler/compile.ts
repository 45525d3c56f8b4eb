// WGSL as WebAssembly: every f32 becomes an f64, and two threads of a kernel share each instruction.
import { messageOf } from "../../../support/errors.ts";
import { encodeModule } from "./encode.ts";
import { Lanes, Scalar, unknown } from "./lanes.ts";
import { scheduled } from "./schedule.ts";
import { Tracer } from "./tracer.ts";

export interface Compiled {
  /** The module exports `run(from, to, scratch, ...buffers)`, which does the items from ≤ item < to. */
  readonly module: WebAssembly.Module;
  readonly scratchBytes: number;
}

/** Compiles a shader's `fn work(item: u32)`, and all that it calls. */
export function compileWork(code: string, buffers: readonly string[]): Compiled {
  const lanes = new Lanes();
  const tracer = new Tracer(lanes, code, buffers);
  try {
    traceItems(lanes, tracer);
  } catch (cause) {
    const where = tracer.calls.at(-1) ?? "this shader";
    throw new Error(`${messageOf(cause)}, in ${where}.`, { cause });
  }
  const { scratchBytes, arguments: args } = tracer.globals;
  const bytes = encodeModule(scheduled(lanes.block), args.length, lanes.imports);
  return { module: new WebAssembly.Module(bytes), scratchBytes };
}

function traceItems(lanes: Lanes, tracer: Tracer): void {
  const { globals, flow } = tracer;
  const work = globals.declaration("work");
  if (work?.kind !== "fn") throw unknown("the function work");
  const [from, to] = globals.arguments;
  const next = { value: from };
  const pair = (): Scalar => {
    // Past the last item, the second lane repeats the first.
    const [first] = next.value.ops;
    const hasSecond = lanes.ints("<", lanes.ints("+", first, lanes.int(1)), to.ops[0]);
    const item = new Scalar("int", first, lanes.ints("+", first, hasSecond));
    tracer.isDistinct = new Scalar("bool", lanes.int(1), hasSecond);
    // Which private variables there are is known only once the work has been traced.
    const body = lanes.blockOf(() => tracer.invoke(work, [item]));
    for (const [place, zero] of globals.zeroed) place.set(zero, flow.active);
    lanes.block = lanes.block.concat(body);
    next.value = lanes.binary("+", next.value, lanes.constant("int", 2));
    return lanes.binary("<", next.value, to);
  };
  const items = lanes.blockOf(() => flow.loop(work, [next], pair));
  for (const [table, values] of globals.tables) table.set(values, flow.active);
  lanes.block = lanes.block.concat(items);
}

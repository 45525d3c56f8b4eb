// WGSL as WebAssembly: every f32 becomes an f64, and two threads of a kernel share each instruction.
import { messageOf } from "../../../support/errors.ts";
import { encodeModule } from "./encode.ts";
import { Lanes, Scalar, unknown } from "./lanes.ts";
import { scheduled } from "./schedule.ts";
import { Tracer } from "./tracer.ts";

export interface Compiled {
  /** The module exports `run(from, to, scratch, ...buffers)`, which does the items from ≤ item < to. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly scratchBytes: number;
}

/**
 * Compiles a shader's `fn work(item: u32)`, and all that it calls. `hostFunction` names the import
 * that stands for a function which the shader lacks.
 */
export function compileWork(
  code: string,
  buffers: readonly string[],
  hostFunction: (name: string) => string | undefined,
): Compiled {
  const lanes = new Lanes();
  let tracer!: Tracer;
  try {
    const block = lanes.blockOf(() => {
      tracer = new Tracer(lanes, code, buffers, hostFunction);
      traceItems(lanes, tracer);
    });
    const { scratchBytes, arguments: args } = tracer.globals;
    return { bytes: encodeModule(scheduled(block), args.length, lanes.imports), scratchBytes };
  } catch (error) {
    throw new Error(`${messageOf(error)}, in ${tracer.calls.at(-1) ?? "this shader"}.`, {
      cause: error,
    });
  }
}

function traceItems(lanes: Lanes, tracer: Tracer): void {
  const { globals, flow } = tracer;
  const work = globals.declaration("work");
  if (work?.kind !== "fn") throw unknown("the function work");
  const [from, to] = globals.arguments;
  const next = { value: from };
  const pair = (): Scalar => {
    // Past the last item, the second lane repeats the first.
    const [first, second] = [0, 1].map((k) =>
      lanes.binary("+", next.value, lanes.constant("int", k)),
    );
    const hasSecond = lanes.binary("<", second, to).ops[0];
    const item = new Scalar("int", first.ops[0], lanes.ints("+", first.ops[0], hasSecond));
    tracer.isDistinct = new Scalar("bool", lanes.int(1), hasSecond);
    // Which private variables there are is known only once the work has been traced.
    const body = lanes.blockOf(() => tracer.invoke(work, [tracer.fixed(item)]));
    for (const [place, zero] of globals.zeroed) place.set(zero, flow.active);
    lanes.append(body);
    next.value = lanes.binary("+", first, lanes.constant("int", 2));
    return lanes.binary("<", next.value, to);
  };
  const items = lanes.blockOf(() => flow.loop(work, [next], pair));
  for (const [table, values] of globals.tables) table.set(values, flow.active);
  lanes.append(items);
}

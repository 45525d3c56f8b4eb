// The GPU with no browser: Dawn for Node, in a process of its own.
import { fork } from "node:child_process";
import { once } from "node:events";
import type { AdapterDescription } from "../../backends/webgpu/device.ts";
import { Caller } from "../../remote/calls.ts";
import { joined } from "../../remote/codec.ts";
import type { DeviceService } from "../../remote/page-service.ts";
import { remoteSolver } from "../../remote/remote-solver.ts";
import { within } from "../../support/deadline.ts";
import { DeviceLostError, messageOf } from "../../support/errors.ts";
import type { GpuEngine, DeviceOptions } from "../engine.ts";
import { hostMemory } from "../limits.ts";
import { wakingSeconds } from "../system-gpu.ts";
import { script } from "../threads/link.ts";
import type { Cards } from "./cards.ts";

/** Dawn wakes the cards to list them, and again to open one. A first start may unpack the loader. */
const startSeconds = (): number => 2 * wakingSeconds() + 30;

export interface DawnService extends DeviceService {
  listCards(): Promise<Cards>;
  /** Call before any use of the device. */
  open(options: DeviceOptions): Promise<AdapterDescription>;
}

function startDawn(): { caller: Caller<DawnService>; close: () => Promise<void> } {
  const child = fork(script("dawn"), {
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  const caller = new Caller<DawnService>((parts) => child.send(joined(parts), () => undefined));
  let lastWords = "";
  child.stderr?.on(
    "data",
    (text: Buffer) => (lastWords = `${lastWords}${String(text)}`.slice(-300)),
  );
  child.on("message", (bytes: Uint8Array) => caller.receive(bytes));
  const ended = once(child, "exit")
    .then(
      ([code, signal]) => `${String(signal ?? code)}: ${lastWords.trim().split("\n").at(-1)}`,
      messageOf,
    )
    .then((why) => caller.close(new DeviceLostError(`Dawn's process ended (${why}).`)));
  return {
    caller,
    async close() {
      child.kill("SIGKILL");
      // A process that is stuck in a driver may not die, and must not keep this one alive.
      await within(5, ended).catch(
        () => (child.unref(), child.disconnect(), child.stderr?.destroy()),
      );
    },
  };
}

export async function dawnEngine(options: DeviceOptions): Promise<GpuEngine> {
  const { caller, close } = startDawn();
  const adapter = await within(startSeconds(), caller.call("open", options)).catch(
    async (error: unknown) => {
      await close();
      throw error;
    },
  );
  return {
    adapter,
    route: "Dawn for Node",
    attempts: [],
    page: caller,
    createSolver: (problem, choices = {}) =>
      remoteSolver(caller, problem, { ...choices, memoryLimit: hostMemory() }),
    close,
  };
}

export function findCards(): Promise<Cards> {
  const { caller, close } = startDawn();
  return within(startSeconds(), caller.call("listCards")).finally(close);
}

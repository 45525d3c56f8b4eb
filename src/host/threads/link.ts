// Calls between threads, and the start of a worker.
import { Worker } from "node:worker_threads";
import type { MessagePort } from "node:worker_threads";
import { Caller, answer } from "../../remote/calls.ts";
import type { Send, Service } from "../../remote/calls.ts";
import { joined } from "../../remote/codec.ts";
import { XpointError, messageOf } from "../../support/errors.ts";
import type { Rows } from "../../dg/grid.ts";
import type { Sides } from "../../dg/solver.ts";

/** The built worker. This module runs from dist/ in the package, and from src/ in the tests. */
const SCRIPT = new URL(
  import.meta.url.endsWith(".ts") ? "../../../dist/worker.js" : "./worker.js",
  import.meta.url,
);

/** What a worker is for: some rows of a CPU solver, or writing files from a state that it asks for. */
export type Role =
  | { readonly rows: Rows; readonly neighbours: Sides<MessagePort> }
  | { readonly state: MessagePort };

export interface Thread<T extends Service<T>> {
  readonly caller: Caller<T>;
  stop(): Promise<unknown>;
}

export function startThread<T extends Service<T>>(role: Role): Thread<T> {
  const ports = "state" in role ? [role.state] : role.neighbours.filter((port) => port !== null);
  const worker = new Worker(SCRIPT, { workerData: role, transferList: ports, execArgv: [] });
  const caller = callerOver<T>(worker);
  worker.on("error", (error) =>
    caller.close(new XpointError("simulation", `A worker thread failed: ${messageOf(error)}.`)),
  );
  worker.on("exit", () =>
    caller.close(new XpointError("simulation", "A worker thread has ended.")),
  );
  return { caller, stop: () => worker.terminate() };
}

export function callerOver<T extends Service<T>>(port: Worker | MessagePort): Caller<T> {
  const caller = new Caller<T>(senderTo(port));
  port.on("message", (bytes: Uint8Array) => caller.receive(bytes));
  return caller;
}

export function serveOver<T extends Service<T>>(port: MessagePort, service: T): void {
  port.on("message", (bytes: Uint8Array) => void answer(service, bytes, senderTo(port)));
}

/** It copies: once a thread has transferred a buffer, V8 runs the solver there a fifth slower. */
function senderTo(port: Worker | MessagePort): Send {
  return (message) => port.postMessage(joined(message));
}

// Calls between threads, and the start of a worker.
import { Worker } from "node:worker_threads";
import type { MessagePort } from "node:worker_threads";
import { Caller, answer } from "../../remote/calls.ts";
import type { Send, Service } from "../../remote/calls.ts";
import { joined } from "../../remote/codec.ts";
import { XpointError, messageOf } from "../../support/errors.ts";

/** A built worker. This module runs from dist/ in the package, and from src/ in the tests. */
export function script(name: string): URL {
  return new URL(
    `${import.meta.url.endsWith(".ts") ? "../../../dist" : "."}/${name}.js`,
    import.meta.url,
  );
}

/** The solver does not depend on a helper, so a helper keeps no process alive, and its failure is only told. */
export function newHelper(): Worker {
  const worker = new Worker(script("helper"), { execArgv: [] });
  worker
    .on("error", (error) => process.emitWarning(`A thread of xpoint failed: ${messageOf(error)}`))
    .unref();
  return worker;
}

export interface Thread<T extends Service<T>> {
  readonly caller: Caller<T>;
  stop(): Promise<unknown>;
}

/** The thread that writes files, from a state that it asks for through a port. */
export function startWriter<T extends Service<T>>(state: MessagePort): Thread<T> {
  const worker = new Worker(script("worker"), {
    workerData: state,
    transferList: [state],
    execArgv: [],
  });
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

/** It copies: once a thread has transferred a buffer, V8 runs loops over arrays there a fifth slower. */
function senderTo(port: Worker | MessagePort): Send {
  return (message) => port.postMessage(joined(message));
}

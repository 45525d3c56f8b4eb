import { DeviceLostError, XpointError, messageOf } from "../support/errors.ts";
import { decode, encode } from "./codec.ts";
import type { Parts } from "./codec.ts";

export type Send = (message: Parts) => void;

/** The shape of what one process offers another. */
export type Service<T> = { [Name in keyof T]: (...args: never[]) => Promise<unknown> };

interface Request {
  readonly id: number;
  readonly name: string;
  readonly args: never[];
}

interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly error?: {
    readonly message: string;
    readonly kind?: XpointError["kind"];
    readonly lost: boolean;
  };
}

/** Starts the call that a message asks for at once, so calls keep their order, and sends its result. */
export async function answer<T extends Service<T>>(
  service: T,
  message: Uint8Array,
  send: Send,
): Promise<void> {
  const { id, name, args } = decode(message) as Request;
  let reply: Reply;
  try {
    reply = { id, result: await service[name as keyof T](...args) };
  } catch (error) {
    const kind = error instanceof XpointError ? error.kind : undefined;
    reply = {
      id,
      error: { message: messageOf(error), kind, lost: error instanceof DeviceLostError },
    };
  }
  send(encode(reply));
}

/** The calling side. Hand it each reply that arrives. */
export class Caller<T extends Service<T>> {
  private readonly send: Send;
  private readonly open = new Map<
    number,
    { resolve: (result: never) => void; reject: (error: Error) => void }
  >();
  private nextId = 0;
  private closed: Error | null = null;

  constructor(send: Send) {
    this.send = send;
  }

  call<Name extends keyof T>(
    name: Name,
    ...args: Parameters<T[Name]>
  ): Promise<Awaited<ReturnType<T[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.closed) throw this.closed;
      const id = this.nextId++;
      this.open.set(id, { resolve, reject });
      this.send(encode({ id, name, args }));
    });
  }

  receive(message: Uint8Array): void {
    const { id, result, error } = decode(message) as Reply;
    const call = this.open.get(id);
    this.open.delete(id);
    if (!error) call?.resolve(result as never);
    else if (error.lost) call?.reject(new DeviceLostError(error.message));
    else
      call?.reject(
        error.kind ? new XpointError(error.kind, error.message) : new Error(error.message),
      );
  }

  /** Fails every open and later call. */
  close(error: Error): void {
    this.closed ??= error;
    for (const { reject } of this.open.values()) reject(this.closed);
    this.open.clear();
  }
}

import { randomUUID } from "node:crypto";
import type { WebSocket } from "ws";
import { Caller } from "../remote/calls.ts";
import { joined } from "../remote/codec.ts";
import type { PageService } from "../remote/page-service.ts";
import { assembler } from "../remote/pieces.ts";
import { DeviceLostError, messageOf } from "../support/errors.ts";
import { isForLoopback, serveSite } from "./site.ts";

export interface Bridge {
  /** The address that makes harness.html connect. It holds the secret. */
  readonly url: string;
  readonly connected: Promise<Caller<PageService>>;
  close(): void;
}

/**
 * A binary channel to one page, on loopback. It admits a single connection, from its own origin
 * and with its secret. Only Node makes calls: the page can ask for nothing, and so reaches no file.
 */
export async function openBridge(): Promise<Bridge> {
  const { WebSocketServer } = await import("ws");
  const { server, origin } = await serveSite(0);
  const secret = randomUUID();
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 0 });
  let admitted = false;
  const connected = new Promise<Caller<PageService>>((resolve) => {
    server.on("upgrade", (request, socket, head) => {
      if (
        admitted ||
        !isForLoopback(request) ||
        request.headers.origin !== origin ||
        request.url !== `/${secret}`
      ) {
        socket.on("error", () => undefined).end("HTTP/1.1 403 Forbidden\r\n\r\n");
        return;
      }
      admitted = true;
      sockets.handleUpgrade(request, socket, head, (page) => resolve(callerOver(page)));
    });
  });
  return {
    url: `${origin}/harness.html#bridge=${secret}`,
    connected,
    close() {
      for (const page of sockets.clients) page.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}

function callerOver(page: WebSocket): Caller<PageService> {
  const caller = new Caller<PageService>((message) => page.send(joined(message)));
  const take = assembler((message) => caller.receive(message));
  // This spares a copy of each piece that Chrome has cut into frames.
  page.binaryType = "fragments";
  page.on("message", (frames) => (frames as Buffer[]).forEach(take));
  page.on("error", (error) =>
    caller.close(new DeviceLostError(`The link to Chrome broke: ${messageOf(error)}.`)),
  );
  page.on("close", () => caller.close(new DeviceLostError("Chrome closed or crashed.")));
  return caller;
}

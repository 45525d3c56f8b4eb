import { answer } from "../remote/calls.ts";
import type { Parts } from "../remote/codec.ts";
import { pageService } from "../remote/page-service.ts";
import { piecesOf } from "../remote/pieces.ts";
import { giveBack } from "../support/buffer-pool.ts";

/** Chrome's WebSocket with back-pressure. A plain one copies all that it cannot send at once. */
declare class WebSocketStream {
  readonly opened: Promise<ReadableWritablePair<ArrayBuffer | Uint8Array, Uint8Array>>;
  constructor(url: string);
}

/** Puts this page's GPU at the service of the Node process that serves it. */
export async function connectBridge(secret: string): Promise<void> {
  const service = pageService(navigator.gpu);
  const socket = new WebSocketStream(`ws://${location.host}/${encodeURIComponent(secret)}`);
  const { readable, writable } = await socket.opened;
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const send = async (reply: Parts): Promise<void> => {
    await Promise.all([...piecesOf(reply)].map((piece) => writer.write(piece)));
    for (const { buffer } of reply) giveBack(buffer);
  };
  for (let call = await reader.read(); !call.done; call = await reader.read())
    void answer(service, new Uint8Array(call.value), (reply) => void send(reply));
}

import { answer } from "../remote/calls.ts";
import { pageService } from "../remote/page-service.ts";
import { piecesOf } from "../remote/pieces.ts";

/** Puts this page's GPU at the service of the Node process that serves it. */
export function connectBridge(secret: string): void {
  const service = pageService(navigator.gpu);
  const socket = new WebSocket(`ws://${location.host}/${encodeURIComponent(secret)}`);
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>): void => {
    void answer(service, new Uint8Array(data), (reply) => {
      for (const piece of piecesOf(reply)) socket.send(piece as Uint8Array<ArrayBuffer>);
    });
  };
}

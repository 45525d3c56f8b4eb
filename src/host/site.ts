import { readFile, readdir } from "node:fs/promises";
import { createServer } from "node:http";
import type { IncomingMessage, Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";

/** The built page. This module runs from dist/ in the package, and from src/host/ in the tests. */
const SITE = new URL(
  import.meta.url.endsWith(".ts") ? "../../dist/site/" : "./site/",
  import.meta.url,
);

const TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".css", "text/css; charset=utf-8"],
]);

export interface Site {
  readonly server: Server;
  readonly origin: string;
}

/** A request by another name may come from a web page whose DNS points at this machine. */
export function isForLoopback({ headers }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? "");
}

/** Serves the page's own files, by exact name, on loopback. Port 0 picks a free one. */
export async function serveSite(port: number): Promise<Site> {
  const files = new Set(await readdir(SITE));
  const server = createServer((request, response) => {
    const name = (request.url ?? "").split("?")[0].slice(1) || "harness.html";
    const type = TYPES.get(extname(name));
    const refusal = !isForLoopback(request)
      ? 403
      : !files.has(name) || !type
        ? 404
        : !/^(GET|HEAD)$/.test(request.method ?? "")
          ? 405
          : 0;
    if (refusal) {
      response.writeHead(refusal).end();
      return;
    }
    readFile(new URL(name, SITE)).then(
      (content) =>
        response
          .writeHead(200, { "Content-Type": type, "X-Content-Type-Options": "nosniff" })
          .end(content),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((resolve, reject) =>
    server.once("error", reject).listen(port, "127.0.0.1", resolve),
  );
  return { server, origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

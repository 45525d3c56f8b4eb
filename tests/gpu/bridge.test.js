import { get } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { openBridge } from "../../src/host/bridge.ts";
import { usualPlaces } from "../../src/host/chrome.ts";
import { decode, encode, joined } from "../../src/remote/codec.ts";
import { assembler, piecesOf } from "../../src/remote/pieces.ts";

async function bridgeForTest() {
  const bridge = await openBridge();
  onTestFinished(() => bridge.close());
  const { hash, host, hostname, port, origin } = new URL(bridge.url);
  return { secret: hash.split("=")[1], host, hostname, port, origin };
}

test("the bridge admits one page, with its own secret and origin", async () => {
  const [own, other] = [await bridgeForTest(), await bridgeForTest()];
  const connects = (secret, origin) =>
    new Promise((resolve) =>
      new WebSocket(`ws://${own.host}/${secret}`, { origin })
        .on("open", () => resolve(true))
        .on("error", () => resolve(false)),
    );
  expect(own.hostname).toBe("127.0.0.1");
  expect(await connects(other.secret, own.origin)).toBe(false);
  expect(await connects(own.secret, other.origin)).toBe(false);
  expect(await connects(own.secret, own.origin)).toBe(true);
  expect(await connects(own.secret, own.origin)).toBe(false);
});

test("its server gives the page's files and no others", async () => {
  const { hostname, port } = await bridgeForTest();
  const status = (path, headers) =>
    new Promise((resolve) =>
      get({ hostname, port, path, headers }, (response) => resolve(response.resume().statusCode)),
    );
  expect(await status("/harness.html")).toBe(200);
  for (const path of ["/../cli.js", "/%2e%2e/cli.js", "/..\\cli.js", "/../../package.json"])
    expect(await status(path)).toBe(404);
  expect(await status("/harness.html", { host: "elsewhere.invalid" })).toBe(403);
});

test("messages carry arrays as bytes, and numbers that JSON cannot", () => {
  const message = {
    nodes: Float64Array.from({ length: 1000 }, (_, i) => Math.sqrt(i)),
    more: [Float32Array.of(1, 2, 3).subarray(1), NaN, -Infinity, "π"],
  };
  const bytes = joined(encode(message));
  expect(bytes.length).toBeLessThan(8300);
  expect(decode(Buffer.concat([Buffer.alloc(3), bytes]).subarray(3))).toEqual(message);
});

test("messages of any size arrive whole from their pieces", () => {
  const messages = [0, 3, 65_525, 65_536, 200_001].map((length) => ({
    odd: Float32Array.from({ length }, (_, i) => i),
    last: Float64Array.of(length),
  }));
  const arrived = [];
  const take = assembler((bytes) => arrived.push(decode(bytes)));
  for (const message of messages) for (const piece of piecesOf(encode(message))) take(piece);
  const digest = ({ odd, last }) => [Buffer.from(odd.slice().buffer).toString("hex"), last[0]];
  expect(arrived.map(digest)).toEqual(messages.map(digest));
});

test("and also if the pieces are cut or joined anywhere", () => {
  const messages = [{ a: Float32Array.of(1, 2, 3) }, "second", { b: Float64Array.of(Math.PI) }];
  const bytes = joined(messages.flatMap((message) => [...piecesOf(encode(message))]));
  for (const size of [1, 5, 8, 61, bytes.length]) {
    const arrived = [];
    const take = assembler((message) => arrived.push(decode(message)));
    for (let at = 0; at < bytes.length; at += size) take(bytes.subarray(at, at + size));
    expect(arrived).toEqual(messages);
  }
});

test("Chrome is looked for where each system installs it", () => {
  expect(usualPlaces("win32", { PROGRAMFILES: "C:\\Program Files" })[0]).toBe(
    "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  );
  expect(usualPlaces("darwin", {})[0]).toMatch(
    /Applications.Google Chrome\.app.Contents.MacOS.Google Chrome$/,
  );
  expect(usualPlaces("linux", {})).toContain("/opt/google/chrome/chrome");
});

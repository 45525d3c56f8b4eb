// The page in real Chrome, and what a person does there. A test file that imports this gets its own.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { createCanvas, loadImage } from "@napi-rs/canvas";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { findBrowsers, launchBrowser } from "../../src/host/chrome.ts";
import { palette } from "../../src/plot/colour.ts";
import { commandLine, scratch, until } from "./cli.js";
import { distance } from "./states.js";

export const cwd = scratch();
const { start } = commandLine(cwd);
export const GEM = "#case=gem&cells=16x8&schedule=element-64";
export let url, page;
let server, browser;
const problems = [];
export const requested = [];

beforeAll(async () => {
  server = start("serve --port 0");
  await until(() => server.output.stdout.includes("\n"));
  url = server.output.stdout.trim();
  browser = await launchBrowser((await findBrowsers().next()).value, "software");
  await (
    await browser.target().createCDPSession()
  ).send("Browser.setDownloadBehavior", {
    behavior: "allow",
    downloadPath: join(cwd, "downloads"),
  });
  page = await newTab();
});
afterAll(async () => {
  await browser?.close();
  server.child.kill();
});
afterEach(() => {
  expect(problems.splice(0)).toEqual([]);
  // The page's own requests show that the watch on them works.
  expect(requested.some((address) => address.startsWith(url))).toBe(true);
  const own = /^(data:|blob:|http:\/\/127\.0\.0\.1:)/;
  expect(requested.filter((address) => !own.test(address))).toEqual([]);
});

export async function newTab() {
  const tab = await browser.newPage();
  tab.setDefaultTimeout(120_000);
  await tab.setViewport({ width: 1280, height: 720 });
  tab.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  tab.on("pageerror", (error) => problems.push(error.message));
  const network = await tab.createCDPSession();
  network.on("Network.requestWillBeSent", ({ request }) => requested.push(request.url));
  await network.send("Network.enable");
  return tab;
}

export const text = (id, tab = page) =>
  tab.$eval(`#${id}`, (element) =>
    (element.hidden ? "" : element.value || element.textContent).replaceAll("\u00a0", " "),
  );
export const says = (id, pattern, tab = page) =>
  until(async () => pattern.test(await text(id, tab)));
export const reaches = (name, tab = page) =>
  until(async () => (await tab.evaluate(() => document.body.dataset.state)) === name);

/** By the keyboard, as everything must work. */
export async function press(name, tab = page) {
  const found = await tab.waitForSelector(`::-p-aria([name="${name}"][role="button"])`);
  await until(() => found.evaluate((button) => !button.disabled));
  await found.press("Enter");
}

export async function visit(fragment, tab = page) {
  await tab.goto("about:blank");
  await tab.goto(url + fragment);
}

/** The whole text of the editor, which shows only some of its lines at a time. */
export const caseText = (tab = page) =>
  tab.$eval(".cm-content", (content) => content.cmTile.root.view.state.doc.toString());

export async function replaceInCase(before, after) {
  await page.$eval(
    ".cm-content",
    (
      {
        cmTile: {
          root: { view },
        },
      },
      old,
    ) => {
      const anchor = view.state.doc.toString().indexOf(old);
      view.focus();
      view.dispatch({ selection: { anchor, head: anchor + old.length }, scrollIntoView: true });
    },
    before,
  );
  await page.keyboard.sendCharacter(after);
}

export async function fill(id, value) {
  await page.$eval(`#${id}`, (input) => input.select());
  await page.type(`#${id}`, `${value}\n`);
}

export async function download(name, pattern) {
  await press(name);
  // Chrome first reserves the name with an empty file, then renames the whole one over it.
  const isWhole = (file) => pattern.test(file) && statSync(join(cwd, "downloads", file)).size > 0;
  let found;
  await until(() => (found = readdirSync(join(cwd, "downloads")).find(isWhole)));
  return join("downloads", found);
}

/** The map's colour on screen, at shares of its width and height. */
export async function colourAt(across, down, id = "map") {
  const image = await loadImage(
    await (await page.$(`#${id}`)).screenshot({ captureBeyondViewport: false }),
  );
  const pen = createCanvas(image.width, image.height).getContext("2d");
  pen.drawImage(image, 0, 0);
  return pen.getImageData(across * image.width, down * image.height, 1, 1).data.slice(0, 3);
}
export const shows = (across, down, diverging, share) =>
  until(
    async () =>
      distance(
        await colourAt(across, down),
        palette(diverging ? "blue-red" : "viridis").subarray(4 * Math.round(255 * share)),
      ) < 14,
  );

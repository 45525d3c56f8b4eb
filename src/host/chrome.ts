import { execFile } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { homedir, tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import type { Browser } from "puppeteer-core";
import { XpointError, messageOf } from "../support/errors.ts";
import { embeddedBrowser } from "./embedded-browser.ts";
import type { BrowserProgram } from "./embedded-browser.ts";

const COMMON_FLAGS = [
  "--enable-unsafe-webgpu",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  "--no-proxy-server",
  // A software adapter or a first compile can be busy for longer than the watchdog allows.
  "--disable-gpu-watchdog",
];

export type AdapterKind = "hardware" | "software";

function adapterFlags(kind: AdapterKind, platform: NodeJS.Platform): string[] {
  if (kind === "hardware") {
    // Without these, headless Chrome falls back to software without a word.
    const vulkan = ["--use-angle=vulkan", "--enable-features=Vulkan", "--disable-vulkan-surface"];
    return [
      "--enable-gpu",
      "--force-high-performance-gpu",
      ...(platform === "linux" ? vulkan : []),
    ];
  }
  // On Windows, Chromium's webgpu_decoder_impl.cc gives no adapter unless ANGLE has a D3D11 device.
  if (platform === "win32")
    return ["--enable-gpu", "--use-angle=d3d11-warp", "--use-webgpu-adapter=swiftshader"];
  // With fewer of these, drawing to a canvas loses the software device.
  return ["--enable-features=Vulkan", "--use-vulkan=swiftshader", "--use-angle=swiftshader"];
}

export function browserFlags(
  kind: AdapterKind,
  platform: NodeJS.Platform,
  isRoot: boolean,
): string[] {
  // Chrome's sandbox refuses to start as root. For anyone else it stays on.
  return [...COMMON_FLAGS, ...adapterFlags(kind, platform), ...(isRoot ? ["--no-sandbox"] : [])];
}

export function usualPlaces(platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  if (platform === "win32") {
    const roots = [env.PROGRAMFILES, env["PROGRAMFILES(X86)"], env.LOCALAPPDATA].filter(
      (root) => root !== undefined,
    );
    const programs = [
      "Google\\Chrome\\Application\\chrome.exe",
      "Chromium\\Application\\chrome.exe",
      "Microsoft\\Edge\\Application\\msedge.exe",
    ];
    return programs.flatMap((program) => roots.map((root) => `${root}\\${program}`));
  }
  if (platform === "darwin") {
    return ["Google Chrome", "Chromium", "Microsoft Edge"].flatMap((name) =>
      ["/", homedir()].map((root) =>
        join(root, "Applications", `${name}.app`, "Contents", "MacOS", name),
      ),
    );
  }
  const folders = [...(env.PATH ?? "").split(delimiter).filter(Boolean), "/usr/bin", "/snap/bin"];
  const names = [
    "google-chrome-stable",
    "google-chrome",
    "chromium",
    "chromium-browser",
    "microsoft-edge",
  ];
  return [
    ...names.flatMap((name) => folders.map((folder) => join(folder, name))),
    "/opt/google/chrome/chrome",
  ];
}

/** The browsers to try, in order. One that the user names is the only one. */
export async function* findBrowsers(chosen?: string): AsyncGenerator<BrowserProgram> {
  const named = chosen ?? (process.env.CHROME_PATH || undefined);
  if (named !== undefined && named !== "embedded" && !existsSync(named)) {
    throw new XpointError(
      "device",
      `There is no browser at ${named}. Correct ${chosen ? "--chrome" : "CHROME_PATH"}, or leave it out.`,
    );
  }
  const places = named === undefined ? usualPlaces(process.platform, process.env) : [named];
  const seen = new Set<string>();
  for (const path of places.filter((place) => place !== "embedded" && existsSync(place))) {
    if (!seen.has(realpathSync(path)))
      yield { path, shell: /headless[-_]shell/.test(path), env: {} };
    seen.add(realpathSync(path));
  }
  const embedded = named === undefined || named === "embedded" ? await embeddedBrowser() : null;
  if (embedded) yield embedded;
}

export async function launchBrowser(program: BrowserProgram, kind: AdapterKind): Promise<Browser> {
  const { launch } = await import("puppeteer-core");
  const args = browserFlags(kind, process.platform, process.getuid?.() === 0);
  const env = { ...process.env, ...program.env };
  try {
    return await launch({
      executablePath: program.path,
      headless: program.shell ? "shell" : true,
      args,
      env,
      // Chrome exits when this pipe closes, even if Node is killed, and opens no debugging port.
      pipe: true,
      // Else Chrome copies every array that crosses the bridge down that pipe too, as base64.
      networkEnabled: false,
      // The run handles signals itself: it needs Chrome to write its last checkpoint.
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
    });
  } catch (error) {
    const reason =
      (await lastWords(program.path, args, env)) ?? messageOf(error).trim().split("\n")[0];
    throw new BrowserStartError(reason);
  }
}

export class BrowserStartError extends XpointError {
  constructor(reason: string) {
    super("device", `it did not start: "${reason}"`);
  }
}

/** Over a pipe, puppeteer reports only "Target closed". A second start shows the browser's reason. */
async function lastWords(
  path: string,
  flags: string[],
  env: NodeJS.ProcessEnv,
): Promise<string | undefined> {
  const profile = await mkdtemp(join(tmpdir(), "xpoint-browser-"));
  const args = [...flags, "--headless", `--user-data-dir=${profile}`, "--dump-dom", "about:blank"];
  const said = await new Promise<string>((resolve) =>
    execFile(path, args, { env, timeout: 5000, killSignal: "SIGKILL" }, (error, _, stderr) =>
      resolve(error ? stderr : ""),
    ),
  );
  await rm(profile, { recursive: true, force: true, maxRetries: 3 });
  const lines = said.split("\n").filter((line) => line.trim() !== "");
  const line =
    lines.find((each) => /FATAL|sandbox|not found|shared librar/i.test(each)) ?? lines.at(-1);
  return line?.replace(/^\[[^\]]*\]\s*/, "").split(/(?<=[.!]) /)[0];
}

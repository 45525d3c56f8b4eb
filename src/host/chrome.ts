import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import type { Browser } from "puppeteer-core";
import { XpointError, messageOf } from "../scheme/errors.ts";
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

/** With fewer of these, drawing to a canvas loses the software device. */
const SOFTWARE_FLAGS = [
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];

/** Without these, headless Chrome falls back to software without a word. */
function hardwareFlags(platform: NodeJS.Platform): string[] {
  const vulkan = ["--use-angle=vulkan", "--enable-features=Vulkan", "--disable-vulkan-surface"];
  return ["--enable-gpu", "--force-high-performance-gpu", ...(platform === "linux" ? vulkan : [])];
}

/** False only on a Linux machine with no GPU's device file, where trying costs a second for nothing. */
export function mayHaveGpu(): boolean {
  const devices = ["dri", "nvidiactl", "dxg", "mali0", "kgsl-3d0"];
  return process.platform !== "linux" || devices.some((name) => existsSync(`/dev/${name}`));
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
  const path =
    named ?? usualPlaces(process.platform, process.env).find((place) => existsSync(place));
  if (path && path !== "embedded") yield { path, shell: /headless[-_]shell/.test(path), env: {} };
  const embedded = named === undefined || named === "embedded" ? await embeddedBrowser() : null;
  if (embedded) yield embedded;
}

export async function launchBrowser(
  program: BrowserProgram,
  adapter: "hardware" | "software",
): Promise<Browser> {
  const { launch } = await import("puppeteer-core");
  try {
    return await launch({
      executablePath: program.path,
      headless: program.shell ? "shell" : true,
      args: [
        ...COMMON_FLAGS,
        ...(adapter === "software" ? SOFTWARE_FLAGS : hardwareFlags(process.platform)),
        // Chrome's sandbox refuses to start as root.
        ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
      ],
      env: { ...process.env, ...program.env },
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
    throw new XpointError(
      "device",
      `${program.path} did not start: ${messageOf(error).trim().split("\n")[0]}`,
    );
  }
}

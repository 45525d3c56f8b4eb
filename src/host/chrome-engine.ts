import type { Browser } from "puppeteer-core";
import type { AdapterDescription } from "../gpu/device.ts";
import type { Caller } from "../remote/calls.ts";
import type { PageService } from "../remote/page-service.ts";
import { remoteSolver } from "../remote/remote-solver.ts";
import { within } from "../scheme/deadline.ts";
import { XpointError, messageOf } from "../scheme/errors.ts";
import { openBridge } from "./bridge.ts";
import { findBrowsers, launchBrowser, mayHaveGpu } from "./chrome.ts";
import type { BrowserProgram } from "./embedded-browser.ts";
import { hostMemory } from "./engine.ts";
import type { Engine } from "./engine.ts";

const START_SECONDS = 60;

export const ADAPTER_KINDS = ["auto", "hardware", "software"] as const;

export interface ChromeOptions {
  /** The browser's path, or "embedded". */
  readonly chrome?: string;
  readonly adapter?: (typeof ADAPTER_KINDS)[number];
  /** Holds the device to WebGPU's default limits. */
  readonly defaultLimits?: boolean;
}

export interface ChromeEngine extends Engine {
  readonly adapter: AdapterDescription;
  /** The browser's version and path. */
  readonly browserName: string;
  readonly browser: Browser;
  readonly page: Caller<PageService>;
}

/** Starts headless Chrome on harness.html, on a hardware adapter if there is one. */
export async function chromeEngine(options: ChromeOptions = {}): Promise<ChromeEngine> {
  const wanted = options.adapter ?? "auto";
  const kinds = (["hardware", "software"] as const).slice(mayHaveGpu() ? 0 : 1);
  const attempts: string[] = [];
  for await (const program of findBrowsers(options.chrome)) {
    for (const kind of wanted === "auto" ? kinds : [wanted]) {
      try {
        const engine = await start(program, kind, options.defaultLimits ?? false);
        if (wanted !== "hardware" || !engine.adapter.software) return engine;
        await engine.close();
        attempts.push(
          `${program.path}: it offers only ${engine.adapter.name}, a software adapter.`,
        );
      } catch (error) {
        attempts.push(`${program.path}, ${kind} adapter: ${messageOf(error).split(". ")[0]}.`);
      }
    }
  }
  const cause =
    attempts.length > 0
      ? `No browser gave a usable WebGPU device.\n  ${attempts.join("\n  ")}\n`
      : "Chrome was not found. ";
  throw new XpointError(
    "device",
    `${cause}Install Google Chrome, or name it with --chrome or CHROME_PATH, or run with --backend cpu.`,
  );
}

async function start(
  program: BrowserProgram,
  kind: "hardware" | "software",
  defaultLimits: boolean,
): Promise<ChromeEngine> {
  const browser = await launchBrowser(program, kind);
  const bridge = await openBridge().catch(async (error: unknown) => {
    await browser.close();
    throw error;
  });
  const close = async (): Promise<void> => {
    bridge.close();
    await within(5, browser.close()).catch(() => browser.process()?.kill("SIGKILL"));
  };
  const connect = async (): Promise<ChromeEngine> => {
    const tab = (await browser.pages()).at(0) ?? (await browser.newPage());
    await tab.goto(bridge.url);
    const page = await bridge.connected;
    return {
      adapter: await page.call("openDevice", defaultLimits),
      browserName: `${await browser.version()} at ${program.path}`,
      browser,
      page,
      createSolver: (problem, choices = {}) =>
        remoteSolver(page, problem, { ...choices, memoryLimit: hostMemory() }),
      close,
    };
  };
  return within(START_SECONDS, connect()).catch(async (error: unknown) => {
    await close();
    throw error;
  });
}

import type { Browser } from "puppeteer-core";
import type { AdapterDescription } from "../backends/webgpu/device.ts";
import type { Caller } from "../remote/calls.ts";
import type { PageService } from "../remote/page-service.ts";
import { remoteSolver } from "../remote/remote-solver.ts";
import { within } from "../support/deadline.ts";
import { openBridge } from "./bridge.ts";
import { findBrowsers, launchBrowser, mayHaveGpu } from "./chrome.ts";
import type { AdapterKind } from "./chrome.ts";
import type { BrowserProgram } from "./embedded-browser.ts";
import { hostMemory } from "./engine.ts";
import type { Engine } from "./engine.ts";
import { firstEngine } from "./first-engine.ts";

/** A driver can hang in `requestAdapter`, so hardware gets less time. */
const START_SECONDS: Record<AdapterKind, number> = { hardware: 10, software: 60 };

export const ADAPTER_KINDS = ["auto", "hardware", "software"] as const;

export interface ChromeOptions {
  /** The browser's path, or "embedded". */
  readonly chrome?: string;
  readonly adapter?: (typeof ADAPTER_KINDS)[number];
  /** Whether an MPI rank gives up at once where `mayHaveGpu` is false. */
  readonly onlyIfLikely?: boolean;
  /** Holds the device to WebGPU's default limits. */
  readonly defaultLimits?: boolean;
}

export interface ChromeEngine extends Engine {
  readonly adapter: AdapterDescription;
  /** The browser's version and path. */
  readonly browserName: string;
  readonly browser: Browser;
  readonly page: Caller<PageService>;
  /** What was tried first, and why it failed. */
  readonly attempts: readonly string[];
}

type Started = Omit<ChromeEngine, "attempts">;

/** Starts headless Chrome on harness.html, on a hardware adapter if any browser has one. */
export function chromeEngine(options: ChromeOptions = {}): Promise<ChromeEngine> {
  // It loads while a browser is found, or unpacked. `launchBrowser` sees any error.
  import("puppeteer-core").catch(() => undefined);
  const wanted = options.adapter ?? "auto";
  const kinds = (["hardware", "software"] as const).slice(mayHaveGpu() ? 0 : 1);
  return firstEngine(
    () => findBrowsers(options.chrome),
    wanted === "auto" ? kinds : [wanted],
    (program, kind) => start(program, kind, options.defaultLimits ?? false),
  );
}

async function start(
  program: BrowserProgram,
  kind: AdapterKind,
  defaultLimits: boolean,
): Promise<Started> {
  const browser = await launchBrowser(program, kind);
  const bridge = await openBridge().catch(async (error: unknown) => {
    await browser.close();
    throw error;
  });
  const close = async (): Promise<void> => {
    bridge.close();
    await within(5, browser.close()).catch(() => browser.process()?.kill("SIGKILL"));
  };
  const connect = async (): Promise<Started> => {
    const tab = (await browser.pages()).at(0) ?? (await browser.newPage());
    await tab.goto(bridge.url);
    if (!(await tab.evaluate("'WebSocketStream' in self")))
      throw new Error("it is too old, and must be updated");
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
  return within(START_SECONDS[kind], connect()).catch(async (error: unknown) => {
    await close();
    throw error;
  });
}

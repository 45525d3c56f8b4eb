import type { Browser } from "puppeteer-core";
import type { Caller } from "../remote/calls.ts";
import type { PageService } from "../remote/page-service.ts";
import { remoteSolver } from "../remote/remote-solver.ts";
import { within } from "../support/deadline.ts";
import { openBridge } from "./bridge.ts";
import { findBrowsers, launchBrowser } from "./chrome.ts";
import type { AdapterKind } from "./chrome.ts";
import type { BrowserProgram } from "./embedded-browser.ts";
import { firstEngine } from "./first-engine.ts";
import type { GpuEngine, DeviceOptions } from "./engine.ts";
import { hostMemory } from "./limits.ts";
import { mayHaveGpu, wakingSeconds } from "./system-gpu.ts";

const SOFTWARE_START_SECONDS = 60;

export interface ChromeEngine extends GpuEngine {
  readonly browser: Browser;
  readonly page: Caller<PageService>;
}

type Started = Omit<ChromeEngine, "attempts">;

/** Starts headless Chrome on harness.html, on a hardware adapter if any browser has one. */
export function chromeEngine(options: DeviceOptions = {}): Promise<ChromeEngine> {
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
      route: `${await browser.version()} at ${program.path}`,
      browser,
      page,
      createSolver: (problem, choices = {}) =>
        remoteSolver(page, problem, { ...choices, memoryLimit: hostMemory() }),
      close,
    };
  };
  const seconds = kind === "hardware" ? wakingSeconds() : SOFTWARE_START_SECONDS;
  return within(seconds, connect()).catch(async (error: unknown) => {
    await close();
    throw error;
  });
}

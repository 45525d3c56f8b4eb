import { afterAll, beforeAll } from "vitest";
import { chromeEngine } from "../../src/host/chrome-engine.ts";
import { lavapipeEngine } from "./lavapipe.js";

async function inChrome() {
  const engine = await chromeEngine({ defaultLimits: true });
  const [page] = await engine.browser.pages();
  return { ...engine, evaluate: (...call) => page.evaluate(...call) };
}

/**
 * One Chrome for a test file, held to WebGPU's default limits. With no device, the tests fail.
 * Under `npm run test:lavapipe`, Dawn in this process stands in for it.
 */
export function sharedChrome() {
  const chrome = {
    on: (choices) => ({ createSolver: (problem) => chrome.engine.createSolver(problem, choices) }),
  };
  const open = process.env.XPOINT_LAVAPIPE ? lavapipeEngine : inChrome;
  beforeAll(async () => (chrome.engine = await open()));
  afterAll(() => chrome.engine?.close());
  return chrome;
}

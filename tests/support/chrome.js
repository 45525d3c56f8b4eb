import { afterAll, beforeAll } from "vitest";
import { chromeEngine } from "../../src/host/chrome-engine.ts";

/** One Chrome for a test file, held to WebGPU's default limits. With no device, the tests fail. */
export function sharedChrome() {
  const chrome = {
    on: (choices) => ({ createSolver: (problem) => chrome.engine.createSolver(problem, choices) }),
  };
  beforeAll(async () => (chrome.engine = await chromeEngine({ defaultLimits: true })));
  afterAll(() => chrome.engine?.close());
  return chrome;
}

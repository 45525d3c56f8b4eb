import { checkReport, quickSetting } from "../../doctor/report.ts";
import { EXIT_CODES } from "../command.ts";
import type { Command } from "../command.ts";
import { BROWSER_FLAGS } from "../shared-flags.ts";
import { note } from "../terminal.ts";
import { describeMachine, withChrome } from "../with-chrome.ts";

export const doctor: Command = {
  summary: "Find the browser and adapter, and check this GPU against the CPU reference",
  flags: BROWSER_FLAGS,
  example: "xpoint doctor",
  run: (args) =>
    withChrome(args, async (engine) => {
      const { adapter, page } = engine;
      engine.attempts.forEach(note);
      note(`Checking ${adapter.name} against the CPU reference.`);
      const checks = await page.call("checkDevice");
      const speed = await page.call("benchmark", quickSetting(adapter.software));
      const passed = checks.every((check) => check.passed);
      return {
        json: { ...describeMachine(engine), passed, checks, rows: [speed] },
        text: checkReport(adapter.name, engine.browserName, checks, speed),
        exitCode: passed ? 0 : EXIT_CODES.device,
      };
    }),
};

import { checkReport, quickSetting } from "../../doctor/report.ts";
import { describeCards } from "../../host/dawn/cards.ts";
import { findCards } from "../../host/dawn/engine.ts";
import { INSTALL_DAWN, hasDawn } from "../../host/peers.ts";
import { EXIT_CODES } from "../command.ts";
import type { Command } from "../command.ts";
import { DEVICE_FLAGS } from "../shared-flags.ts";
import { note } from "../terminal.ts";
import { describeMachine, withGpu } from "../with-gpu.ts";

export const doctor: Command = {
  summary: "Find the adapter, list the cards, and check this GPU against the CPU reference",
  flags: DEVICE_FLAGS,
  example: "xpoint doctor",
  run: (args) =>
    withGpu(args, async (engine) => {
      const { adapter, page } = engine;
      if (!adapter.software) engine.attempts.forEach(note);
      const cards = hasDawn() ? await findCards().catch(() => null) : null;
      note(`Checking ${adapter.name} against the CPU reference.`);
      const checks = await page.call("checkDevice");
      const speed = await page.call("benchmark", quickSetting(adapter.software));
      const passed = checks.every((check) => check.passed);
      return {
        json: { ...describeMachine(engine), devices: cards?.names, passed, checks, rows: [speed] },
        text:
          checkReport(adapter.name, engine.route, checks, speed) +
          `\n\n${cards ? describeCards(cards) : `To list the cards and choose one, run "${INSTALL_DAWN}" beside xpoint.`}`,
        exitCode: passed ? 0 : EXIT_CODES.device,
      };
    }),
};

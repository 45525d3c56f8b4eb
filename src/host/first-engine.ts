// The order in which browsers and adapters are tried, and what is said when they fail.
import { XpointError, messageOf } from "../support/errors.ts";
import { BrowserStartError } from "./chrome.ts";
import type { AdapterKind } from "./chrome.ts";
import type { BrowserProgram } from "./embedded-browser.ts";

interface Candidate {
  readonly adapter: { readonly name: string; readonly software: boolean };
  close(): Promise<void>;
}

const SHELL_ADVICE =
  "This small browser needs VK_EXT_headless_surface, which many Linux drivers lack. A full Google Chrome does not, and may reach the GPU.";
const SANDBOX_ADVICE =
  "This system does not let that browser make its sandbox. Google Chrome's own package can: see docs/troubleshooting.md. ";

/** Tries each kind of adapter on every browser before the next kind. */
export async function firstEngine<T extends Candidate>(
  browsers: () => AsyncIterable<BrowserProgram> | Iterable<BrowserProgram>,
  kinds: readonly AdapterKind[],
  start: (program: BrowserProgram, kind: AdapterKind) => Promise<T>,
): Promise<T & { attempts: string[] }> {
  const attempts: string[] = [];
  const broken = new Set<string>();
  for (const kind of kinds) {
    for await (const program of browsers()) {
      if (broken.has(program.path)) continue;
      let reason: string;
      try {
        const engine = await start(program, kind);
        if (kind === "software" || !engine.adapter.software) return { ...engine, attempts };
        await engine.close();
        reason = `it offers only ${engine.adapter.name}, a software adapter`;
      } catch (error) {
        if (error instanceof BrowserStartError) broken.add(program.path);
        reason = messageOf(error).split(". ")[0];
      }
      const lacksSurface = kind === "hardware" && program.shell && !broken.has(program.path);
      attempts.push(
        `${program.path}, ${kind} adapter: ${reason}.${lacksSurface ? ` ${SHELL_ADVICE}` : ""}`,
      );
    }
  }
  const cause =
    attempts.length > 0
      ? `No browser gave a usable WebGPU device.\n  ${attempts.join("\n  ")}\n`
      : "Chrome was not found. ";
  const advice = attempts.some((attempt) => /did not start: .*sandbox/i.test(attempt))
    ? SANDBOX_ADVICE
    : "";
  throw new XpointError(
    "device",
    `${cause}${advice}Install Google Chrome, or name it with --chrome or CHROME_PATH, or run with --backend cpu.`,
  );
}

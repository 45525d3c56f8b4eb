// The order in which browsers and adapters are tried, and what is said when they fail.
import { XpointError, messageOf } from "../support/errors.ts";
import { BrowserStartError } from "./chrome.ts";
import type { AdapterKind } from "./chrome.ts";
import type { BrowserProgram } from "./embedded-browser.ts";
import { gpuFiles, systemFault } from "./system-gpu.ts";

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
  isSystemReady = hasCardAndDriver,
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
      // Only a browser that ran, and saw no card where the system has all for one, may lack the extension.
      const sawNone = /offers only|found no adapter/.test(reason);
      const mayLackSurface = kind === "hardware" && program.shell && sawNone && isSystemReady();
      attempts.push(
        `${program.path}, ${kind} adapter: ${reason}.${mayLackSurface ? ` ${SHELL_ADVICE}` : ""}`,
      );
    }
  }
  throw new NoBrowserError(attempts.length > 0 ? attempts : ["Chrome was not found."]);
}

function hasCardAndDriver(): boolean {
  const files = gpuFiles();
  return files.cards.length > 0 && systemFault(files) === "";
}

export class NoBrowserError extends XpointError {
  readonly attempts: readonly string[];
  readonly advice: string;

  constructor(attempts: readonly string[]) {
    const lacksSandbox = attempts.some((attempt) => /did not start: .*sandbox/i.test(attempt));
    const advice = `${lacksSandbox ? SANDBOX_ADVICE : ""}Install Google Chrome, or name it with --chrome or CHROME_PATH, or run with --backend cpu.`;
    super(
      "device",
      `No browser gave a usable WebGPU device.\n  ${attempts.join("\n  ")}\n${advice}`,
    );
    this.attempts = attempts;
    this.advice = advice;
  }
}

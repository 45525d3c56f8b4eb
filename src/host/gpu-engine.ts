// The ways to a GPU, Chrome and Dawn, and the order in which they are tried.
import { XpointError, inputError, messageOf } from "../support/errors.ts";
import { chromeEngine } from "./chrome-engine.ts";
import type { AdapterKind } from "./chrome.ts";
import { dawnEngine } from "./dawn/engine.ts";
import type { GpuEngine, DeviceOptions } from "./engine.ts";
import { NoBrowserError } from "./first-engine.ts";
import { INSTALL_DAWN, hasDawn } from "./peers.ts";
import { gpuFiles, mayHaveGpu, systemFault } from "./system-gpu.ts";

/** What `gpuEngine` asks of the machine. */
const MACHINE = { chrome: chromeEngine, dawn: dawnEngine, hasDawn, mayHaveGpu, gpuFiles };

/** Hardware by any way comes before software. Chrome comes before Dawn, whose dispatches cost more. */
export async function gpuEngine(
  options: DeviceOptions = {},
  machine = MACHINE,
): Promise<GpuEngine> {
  const { engine = "auto", adapter = "auto", device, chrome } = options;
  const wantsChrome = engine === "chrome" || chrome !== undefined;
  if (engine === "dawn" || device !== undefined) {
    if (wantsChrome)
      throw inputError(
        "A browser takes the fastest card itself. Leave out --chrome and --engine chrome, or --device and --engine dawn.",
      );
    return throughDawn(options, machine);
  }
  const ways = ["chrome" as const, ...(!wantsChrome && machine.hasDawn() ? ["dawn" as const] : [])];
  const kinds: AdapterKind[] =
    adapter !== "auto" ? [adapter] : machine.mayHaveGpu() ? ["hardware", "software"] : ["software"];
  const attempts: string[] = [];
  let advice = "";
  for (const kind of kinds) {
    for (const way of ways) {
      try {
        const found = await machine[way]({ ...options, adapter: kind });
        return { ...found, attempts: [...attempts, ...found.attempts] };
      } catch (error) {
        if (way === "dawn") attempts.push(`Dawn, ${kind} adapter: ${messageOf(error)}`);
        else if (error instanceof NoBrowserError) attempts.push(...error.attempts);
        else throw error;
        if (error instanceof NoBrowserError) advice ||= error.advice;
      }
    }
    if (kind === "hardware") attempts.push(...hardwareAdvice(machine, ways.length > 1));
  }
  throw new XpointError(
    "device",
    `No usable WebGPU device was found.\n  ${[...new Set(attempts)].join("\n  ")}\n${advice}`,
  );
}

async function throughDawn(options: DeviceOptions, machine: typeof MACHINE): Promise<GpuEngine> {
  const attempts = [systemFault(machine.gpuFiles())].filter(Boolean);
  try {
    const engine = await machine.dawn(options);
    return engine.adapter.software ? { ...engine, attempts } : engine;
  } catch (error) {
    if (error instanceof XpointError && error.kind === "input") throw error;
    throw new XpointError(
      "device",
      [messageOf(error), ...attempts, "--backend cpu needs no GPU."].join(" "),
    );
  }
}

function hardwareAdvice(machine: typeof MACHINE, triedDawn: boolean): string[] {
  const files = machine.gpuFiles();
  const fault = systemFault(files);
  if (fault) return [fault];
  if (triedDawn || files.cards.length === 0) return [];
  const step = machine.hasDawn() ? "use --engine dawn" : `run "${INSTALL_DAWN}" beside xpoint`;
  return [`The card's Vulkan driver is installed, so Dawn may reach it with no browser: ${step}.`];
}

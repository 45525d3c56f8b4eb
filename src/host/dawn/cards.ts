// The adapters that Dawn offers, and the choice among them. Dawn takes an adapter by its name alone.
import { isSoftware } from "../../backends/webgpu/device.ts";
import { inputError, messageOf } from "../../support/errors.ts";

export interface Cards {
  /** Discrete cards, then integrated ones, then software. `--device` counts them from 0. */
  readonly names: readonly string[];
  /** How many of them are of the first, and best, kind of hardware. */
  readonly best: number;
}

/** `gpu` must have been asked for an adapter that does not exist. It then lists those that do. */
export async function listCards(gpu: GPU, platform = process.platform): Promise<Cards> {
  const api = platform === "darwin" ? "metal" : platform === "win32" ? "d3d12" : "vulkan";
  const namesBy = (powerPreference: GPUPowerPreference): Promise<string[]> =>
    gpu.requestAdapter({ powerPreference }).then(
      () => [],
      (error: unknown) =>
        [...messageOf(error).matchAll(/backend: '(\w+)', name: '(.*)'/g)]
          .filter((match) => match[1] === api)
          .map((match) => match[2]),
    );
  const names = await namesBy("high-performance");
  const hardware = names.filter((name) => !isSoftware(name));
  // The list for low power starts with the integrated cards, which here follow the discrete ones.
  const [frugal] = new Set(hardware).size > 1 ? await namesBy("low-power") : hardware;
  const firstIntegrated = hardware.indexOf(frugal);
  return { names, best: firstIntegrated > 0 ? firstIntegrated : hardware.length };
}

/** Whether Dawn, given this card's name, would take this card. It takes the first whose name has that text. */
export function isDistinct({ names }: Cards, index: number): boolean {
  return names.findIndex((name) => name.includes(names[index])) === index;
}

/** Ranks have equal slabs, so one on an integrated card would hold back those on discrete ones. */
export function cardOfRank({ best }: Cards, localRank: number): number | null {
  return best > 0 ? localRank % best : null;
}

export function checkChoice(cards: Cards, index: number): void {
  if (index >= cards.names.length)
    throw inputError(`There is no device ${index}. ${describeCards(cards)}`);
  if (!isDistinct(cards, index))
    throw inputError(
      `Device ${index} has the name of an earlier one, and Dawn cannot tell them apart. Have the scheduler or the container show that card alone: see docs/cluster.md.`,
    );
}

export function describeCards({ names }: Cards): string {
  if (names.length === 0) return "Dawn finds no device.";
  return ["Devices, for --device:", ...names.map((name, i) => `  ${i}  ${name}`)].join("\n");
}

// WebGPU in this process, through Dawn for Node.
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { describeAdapter, isSoftware, requestDevice } from "../../backends/webgpu/device.ts";
import { XpointError, messageOf } from "../../support/errors.ts";
import { embeddedBrowser } from "../embedded-browser.ts";
import type { DeviceOptions } from "../engine.ts";
import { importPeer } from "../peers.ts";
import { cardOfRank, checkChoice, isDistinct, listCards } from "./cards.ts";
import type { Cards } from "./cards.ts";

const LOADER = "libvulkan.so.1";
/** glibc's flag that keeps a library loaded. Node closes one that is no addon. */
const RTLD_NODELETE = 0x1000;

interface Dawn {
  create(options: string[]): GPU;
  readonly globals: object;
}

export interface DawnDevice {
  /** Dawn lives only as long as this is held. */
  readonly gpu: GPU;
  readonly device: GPUDevice;
  /** False where several adapters have one name, so that the choice among them is not ours. */
  readonly distinct: boolean;
}

export async function dawnCards(): Promise<Cards> {
  return cardsOf(await importPeer<Dawn>("webgpu"));
}

async function cardsOf(dawn: Dawn): Promise<Cards> {
  // A node may have a card's driver and no loader. The embedded browser's finds the system's drivers.
  if (process.platform === "linux" && !loadLibrary(LOADER)) {
    const folder = await bundledFolder();
    if (folder) loadLibrary(join(folder, LOADER));
  }
  return listCards(dawn.create(["adapter=none of them"]));
}

/** The card that `options` name, or else the one for this rank of its node. */
export async function dawnDevice(options: DeviceOptions, localRank = 0): Promise<DawnDevice> {
  const { adapter: wanted = "auto", device: chosen } = options;
  const dawn = await importPeer<Dawn>("webgpu");
  const cards = await cardsOf(dawn);
  Object.assign(globalThis, dawn.globals);
  if (chosen !== undefined) checkChoice(cards, chosen);
  const card = chosen ?? (wanted === "software" ? null : cardOfRank(cards, localRank));
  const name = card === null ? cards.names.find(isSoftware) : cards.names[card];
  if (!name && wanted !== "hardware") {
    const folder = await bundledFolder();
    if (folder)
      process.env.VK_DRIVER_FILES = process.env.VK_ICD_FILENAMES = join(
        folder,
        "vk_swiftshader_icd.json",
      );
  }
  const gpu = dawn.create(name ? [`adapter=${name}`] : []);
  const device = await requestDevice(gpu, options.defaultLimits).catch(() => null);
  if (!device) throw new XpointError("device", "Dawn found no usable GPU.");
  const found = describeAdapter(device);
  if (wanted === "hardware" && found.software)
    throw new XpointError("device", `Dawn offers only ${found.name}, a software adapter.`);
  const hasTwin = cards.names.some((other, i) => other === name && !isDistinct(cards, i));
  return { gpu, device, distinct: !hasTwin };
}

/** The embedded browser carries a Vulkan loader and SwiftShader. */
async function bundledFolder(): Promise<string | null> {
  const browser = await embeddedBrowser();
  return browser && dirname(browser.path);
}

/** Once a library is loaded, Dawn finds it by its name alone. */
function loadLibrary(path: string): boolean {
  const { RTLD_NOW, RTLD_GLOBAL } = constants.dlopen;
  try {
    process.dlopen({ exports: {} }, path, RTLD_NOW | RTLD_GLOBAL | RTLD_NODELETE);
    return true;
  } catch (error) {
    return messageOf(error).includes("did not self-register");
  }
}

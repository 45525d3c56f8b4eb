import { dirname, join } from "node:path";
import { describeAdapter, isSoftware, requestDevice } from "../../backends/webgpu/device.ts";
import { XpointError, messageOf } from "../../support/errors.ts";
import type { ChromeOptions } from "../chrome-engine.ts";
import { embeddedBrowser } from "../embedded-browser.ts";
import { importPeer } from "./peers.ts";
import type { Koffi } from "./peers.ts";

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

/** A device through Dawn for Node. Dawn picks adapters by name only, so ranks take names in turn. */
export async function dawnDevice(localRank: number, options: ChromeOptions): Promise<DawnDevice> {
  const dawn = await importPeer<Dawn>("webgpu");
  Object.assign(globalThis, dawn.globals);
  const wanted = options.adapter ?? "auto";
  const hardware =
    wanted === "software" ? [] : (await adapterNames(dawn)).filter((name) => !isSoftware(name));
  if (hardware.length === 0 && wanted !== "hardware") await offerSoftwareDriver();
  const name = hardware.at(localRank % hardware.length);
  const gpu = dawn.create(name ? [`adapter=${name}`] : []);
  const device = await requestDevice(gpu, options.defaultLimits).catch(() => null);
  if (!device || (wanted === "hardware" && describeAdapter(device).software)) {
    throw new XpointError(
      "device",
      "Dawn found no usable GPU. Check that the job has one and that its Vulkan driver is installed, or use --backend cpu.",
    );
  }
  return { gpu, device, distinct: hardware.filter((other) => other === name).length < 2 };
}

/** Asked for an adapter that does not exist, Dawn lists those that do, once for each graphics API. */
async function adapterNames(dawn: Dawn): Promise<string[]> {
  const backend =
    process.platform === "darwin" ? "metal" : process.platform === "win32" ? "d3d12" : "vulkan";
  try {
    await dawn
      .create(["adapter=none of them"])
      .requestAdapter({ powerPreference: "high-performance" });
    return [];
  } catch (error) {
    return [...messageOf(error).matchAll(/backend: '(\w+)', name: '(.*)'/g)]
      .filter((match) => match[1] === backend)
      .map((match) => match[2]);
  }
}

/** The embedded browser carries a Vulkan loader and SwiftShader. */
async function offerSoftwareDriver(): Promise<void> {
  const browser = await embeddedBrowser();
  if (!browser) return;
  const folder = dirname(browser.path);
  process.env.VK_ICD_FILENAMES = join(folder, "vk_swiftshader_icd.json");
  // Once it is loaded, Dawn finds the loader by its name alone.
  const { default: koffi } = await importPeer<{ default: Koffi }>("koffi");
  loaded.push(koffi.load(join(folder, "libvulkan.so.1"), { global: true }));
}

/** koffi unloads a library that nothing refers to. */
const loaded: unknown[] = [];

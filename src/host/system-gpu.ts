// What a Linux machine's files say of its GPUs, with no driver loaded.
import { accessSync, constants, existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";

const DEVICE_FILES = ["dri", "dri/renderD128", "nvidiactl", "dxg", "mali0", "kgsl-3d0"];
/** With no persistence daemon, each of NVIDIA's cards takes about 3 s to wake. */
const START_SECONDS = { least: 10, aCard: 4 };
const SOFTWARE_DRIVERS = /lvp|swiftshader|gfxstream|virtio/;

/** What the advice rests on. */
export interface GpuFiles {
  /** One device file for each card, and whether this user may open any of them. */
  readonly cards: readonly string[];
  readonly isOpen: boolean;
  /** The names of the manifests of Vulkan's drivers, but for the software ones. */
  readonly drivers: readonly string[];
}

/** False only on a Linux machine with no GPU's device file, where trying costs a second for nothing. */
export function mayHaveGpu(): boolean {
  return process.platform !== "linux" || DEVICE_FILES.some((name) => existsSync(`/dev/${name}`));
}

export function gpuFiles(env = process.env): GpuFiles {
  const nvidia = filesIn("/dev").filter((path) => /nvidia\d+$/.test(path));
  const rendering = filesIn("/dev/dri").filter((path) => /renderD\d+$/.test(path));
  const cards = nvidia.length > 0 ? nvidia : rendering;
  const named = (env.VK_DRIVER_FILES ?? env.VK_ICD_FILENAMES)?.split(":").filter(existsSync);
  const folders = [
    env.XDG_CONFIG_DIRS ?? "/etc/xdg",
    "/etc",
    env.XDG_DATA_HOME ?? join(homedir(), ".local", "share"),
    env.XDG_DATA_DIRS ?? "/usr/local/share:/usr/share",
  ].flatMap((list) => list.split(":").map((root) => join(root, "vulkan", "icd.d")));
  const drivers = (named ?? folders.flatMap(filesIn)).map((path) => basename(path));
  return {
    cards,
    isOpen: cards.some(mayOpen),
    drivers: drivers.filter((name) => !SOFTWARE_DRIVERS.test(name)),
  };
}

/** A driver can hang as it starts, so hardware gets only this long. */
export function wakingSeconds({ cards }: GpuFiles = gpuFiles()): number {
  return START_SECONDS.least + START_SECONDS.aCard * cards.length;
}

/** Why no program could reach the cards, with the remedy. It is "" if these files show no fault. */
export function systemFault({ cards, isOpen, drivers }: GpuFiles): string {
  if (cards.length === 0) return "";
  if (!isOpen)
    return `You may not open ${cards[0]}. Join its group, usually "render", or ask the scheduler for a GPU.`;
  if (cards[0].includes("nvidia") && !drivers.some((name) => name.includes("nvidia")))
    return "NVIDIA's Vulkan driver is not installed: there is no nvidia_icd.json. See docs/cluster.md.";
  return drivers.length === 0
    ? "No Vulkan driver is installed. On Debian and Ubuntu, install mesa-vulkan-drivers."
    : "";
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function mayOpen(path: string): boolean {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

import { describeAdapter, requestDevice } from "../backends/webgpu/device.ts";
import type { AdapterDescription } from "../backends/webgpu/device.ts";
import { XpointError } from "../support/errors.ts";
import { element, setText, showMessage } from "./dom.ts";

let device: Promise<GPUDevice> | null = null;
/** The adapter, or the reason why there is none. */
let adapter: AdapterDescription | string = "";
let shown = "";

/** The page's device. After a loss or a refusal, the next call asks for a new one. */
export function pageDevice(): Promise<GPUDevice> {
  device ??= connect().catch((error: unknown) => {
    device = null;
    throw error;
  });
  return device;
}

async function connect(): Promise<GPUDevice> {
  const found = await requestDevice(navigator.gpu).catch(() => {
    adapter = isSecureContext
      ? "This browser offers no WebGPU. Open the page in a current Chrome or Edge, turn on graphics acceleration in its settings, and update the graphics driver. On Linux, also enable chrome://flags/#enable-unsafe-webgpu and #enable-vulkan."
      : "WebGPU needs a secure page. Open this one through https:// or http://127.0.0.1.";
    throw new XpointError("device", adapter);
  });
  adapter = describeAdapter(found);
  shown = "";
  void found.lost.then(() => {
    device = null;
    if (shown === "CPU") return;
    showMessage(
      "device",
      "error",
      "The GPU device was lost, and the state with it. The history can still be downloaded. Press Reset to start again, or open a checkpoint.",
    );
  });
  return found;
}

const SOFTWARE_REMEDY =
  "This is a software adapter: the CPU does the work, slowly. The CPU back end is faster. For a GPU, turn on graphics acceleration and update the driver.";

/** Names what the solver runs on. Only a change is shown, so a dismissed message stays away. */
export function showAdapter(onGpu: boolean, threads: number | undefined, useCpu: () => void): void {
  const cpu = `CPU (f64)${threads ? `, ${threads} thread${threads > 1 ? "s" : ""}` : ""}`;
  const gpu =
    typeof adapter === "string"
      ? "none"
      : `${adapter.name}${adapter.software ? " (software)" : ""}`;
  setText("adapter", onGpu ? gpu : cpu);
  if (shown === (onGpu ? gpu : "CPU")) return;
  shown = onGpu ? gpu : "CPU";
  const offer = element("button", { onclick: useCpu }, "Run on the CPU");
  if (typeof adapter !== "string")
    showMessage(
      "device",
      "warning",
      onGpu && adapter.software ? `${SOFTWARE_REMEDY} ` : null,
      offer,
    );
  else if (onGpu) showMessage("device", "error", `${adapter} `, offer);
  else showMessage("device", "warning", `${adapter} Until then, the CPU does the work.`);
}

import { describeAdapter, requestDevice } from "../backends/webgpu/device.ts";
import { XpointError } from "../support/errors.ts";
import { setText, showMessage } from "./dom.ts";

let device: Promise<GPUDevice> | null = null;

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
    setText("adapter", "none");
    throw new XpointError(
      "device",
      isSecureContext
        ? "This browser offers no WebGPU. Open the page in a current Chrome or Edge, turn on graphics acceleration in its settings, and update the graphics driver. On Linux, also enable chrome://flags/#enable-unsafe-webgpu and #enable-vulkan."
        : "WebGPU needs a secure page. Open this one through https:// or http://127.0.0.1.",
    );
  });
  const { name, software } = describeAdapter(found);
  setText("adapter", software ? `${name} (software)` : name);
  const remedy =
    "This is a software adapter: the CPU does the work, slowly. Keep the grid small, or turn on graphics acceleration and update the driver.";
  showMessage("device", "warning", software ? remedy : null);
  void found.lost.then(() => {
    device = null;
    showMessage(
      "device",
      "error",
      "The GPU device was lost, and the state with it. The history can still be downloaded. Press Reset to start again, or open a checkpoint.",
    );
  });
  return found;
}

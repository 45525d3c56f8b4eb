// The life of the process in which Dawn runs. A driver that crashes or hangs takes only this with it.
import { describeAdapter } from "../../backends/webgpu/device.ts";
import { answer } from "../../remote/calls.ts";
import { joined } from "../../remote/codec.ts";
import { deviceService } from "../../remote/page-service.ts";
import { STOP_SIGNALS } from "../limits.ts";
import { dawnCards, dawnDevice } from "./device.ts";
import type { DawnDevice } from "./device.ts";
import type { DawnService } from "./engine.ts";

let dawn: DawnDevice;
const service: DawnService = {
  ...deviceService(() => dawn.device),
  listCards: dawnCards,
  async open(options) {
    dawn = await dawnDevice(options);
    const adapter = describeAdapter(dawn.device);
    // Dawn waits by spinning on setImmediate, which would take a core from a software adapter.
    if (adapter.software)
      Object.assign(globalThis, {
        setImmediate: (callback: () => void) => setTimeout(callback, 1),
      });
    return adapter;
  },
};

// The run answers signals, and needs the device for its last checkpoint.
for (const signal of STOP_SIGNALS) process.on(signal, () => undefined);
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
process.on("message", (bytes: Uint8Array) => {
  void answer(service, bytes, (reply) => process.send?.(joined(reply)));
});

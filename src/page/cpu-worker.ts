// The CPU back end, in a worker, which may wait for its helpers as the page may not.
import { openCpuSolver } from "../backends/wasm/open.ts";
import { answer } from "../remote/calls.ts";
import { joined } from "../remote/codec.ts";
import { solverService } from "../remote/remote-solver.ts";

const service = solverService((problem, { memoryLimit }) =>
  openCpuSolver(problem, {
    memoryLimit,
    // Only an isolated page may share memory among threads.
    cores: crossOriginIsolated ? navigator.hardwareConcurrency : 1,
    startHelper: () => new Worker(new URL("cpu-helper.js", import.meta.url), { type: "module" }),
  }),
);
addEventListener(
  "message",
  ({ data }: MessageEvent<Uint8Array>) =>
    void answer(service, data, (reply) => postMessage(joined(reply))),
);

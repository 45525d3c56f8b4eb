// The f64 solver in a worker, for a browser that has no WebGPU.
import { ReferenceSolver } from "../backends/reference/reference-solver.ts";
import { answer } from "../remote/calls.ts";
import { joined } from "../remote/codec.ts";
import { solverService } from "../remote/remote-solver.ts";

const service = solverService((problem, { memoryLimit }) =>
  Promise.resolve().then(() => new ReferenceSolver(problem, { memoryLimit })),
);
addEventListener(
  "message",
  ({ data }: MessageEvent<Uint8Array>) =>
    void answer(service, data, (reply) => postMessage(joined(reply))),
);

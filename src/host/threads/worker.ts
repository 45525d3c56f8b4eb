// The life of a worker thread.
import { on } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import type { MessagePort } from "node:worker_threads";
import { ReferenceSolver } from "../../backends/reference/reference-solver.ts";
import { writeSnapshot } from "../../output/snapshot.ts";
import type { Nodes } from "../../physics/layout.ts";
import { solverService } from "../../remote/remote-solver.ts";
import type { Rows } from "../../dg/grid.ts";
import type { Partition, Sides } from "../../dg/solver.ts";
import { callerOver, serveOver } from "./link.ts";
import type { Role } from "./link.ts";
import type { StateService, WriterService } from "./writer.ts";

function partitionOver(rows: Rows, neighbours: Sides<MessagePort>): Partition {
  const arrivals = neighbours.map((port) => port && on(port, "message"));
  const next = async (side: number): Promise<Nodes | null> =>
    ((await arrivals[side]?.next())?.value as [Nodes] | undefined)?.[0] ?? null;
  return {
    rows,
    send(...edges) {
      // An edge may be a view of a far larger array, all of which would be sent.
      // None is transferred, for the reason that link.ts gives.
      neighbours.forEach((port, side) => port?.postMessage(edges[side].slice()));
    },
    receive: async () => [await next(0), await next(1)],
  };
}

function writerService(port: MessagePort): WriterService {
  const state = callerOver<StateService>(port);
  const hdf5 = import("h5wasm/node");
  return {
    async snapshot(path, problem, clock, info) {
      const solver = { info, read: (rows: Rows) => state.call("read", rows) };
      await writeSnapshot((await hdf5).default, path, { problem, clock, solver });
    },
  };
}

const role = workerData as Role;
if ("state" in role) {
  serveOver(parentPort as MessagePort, writerService(role.state));
} else {
  const partition = partitionOver(role.rows, role.neighbours);
  serveOver(
    parentPort as MessagePort,
    solverService((problem) => Promise.resolve(new ReferenceSolver(problem, { partition }))),
  );
}

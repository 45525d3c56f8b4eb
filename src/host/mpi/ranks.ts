import { hostname } from "node:os";
import { gridOf } from "../../case/case.ts";
import { CpuSolver } from "../../backends/wasm/cpu-solver.ts";
import { describeAdapter } from "../../backends/webgpu/device.ts";
import type { Schedule } from "../../backends/webgpu/kernels.ts";
import { GpuSolver } from "../../backends/webgpu/gpu-solver.ts";
import { Caller, answer } from "../../remote/calls.ts";
import { joined } from "../../remote/codec.ts";
import { joinSolvers } from "../../remote/joined-solver.ts";
import { remoteSolver, solverService } from "../../remote/remote-solver.ts";
import type { SolverService } from "../../remote/remote-solver.ts";
import { XpointError, inputError, messageOf } from "../../support/errors.ts";
import type { Backend } from "../../dg/solver.ts";
import { dawnDevice } from "../dawn/device.ts";
import type { DawnDevice } from "../dawn/device.ts";
import type { DeviceOptions, Engine } from "../engine.ts";
import { hostMemory } from "../limits.ts";
import { gpuFiles, mayHaveGpu, systemFault } from "../system-gpu.ts";
import { rankPartition, rowsByRank } from "./partition.ts";
import type { World } from "./world.ts";

// Rank 0 runs the ordinary loop and writes the outputs. Every rank, 0 too, serves it one solver.
// An empty message, and its echo, end the service.

interface RankService extends SolverService {
  host(): Promise<string>;
  /** Call before creating a solver. Resolves to a description of the adapter. */
  prepare(backend: Backend, localRank: number, options: DeviceOptions): Promise<string>;
}

function rankService(world: World): RankService {
  let dawn: DawnDevice | null = null;
  return {
    ...solverService(async (problem, options) => {
      const all = {
        ...options,
        memoryLimit: hostMemory(),
        partition: rankPartition(world, gridOf(problem)),
      };
      return dawn ? GpuSolver.create(dawn.device, problem, all) : new CpuSolver(problem, all);
    }),
    host: () => Promise.resolve(hostname()),
    async prepare(backend, localRank, options) {
      dawn?.device.destroy();
      dawn = null;
      if (backend === "cpu") return "CPU (f64)";
      if (options.onlyIfLikely && !mayHaveGpu())
        throw new XpointError("device", `${hostname()} has no GPU.`);
      dawn = await dawnDevice(options, localRank).catch((error: unknown) => {
        if (!(error instanceof XpointError && error.kind === "device")) throw error;
        const fault =
          systemFault(gpuFiles()) || "Check that the job has a GPU, or use --backend cpu.";
        throw new XpointError("device", `${error.message} ${fault}`);
      });
      const shared = dawn.distinct
        ? ""
        : ". Dawn cannot tell this node's GPUs apart: bind one to each rank, as docs/cluster.md shows";
      return describeAdapter(dawn.device).name + shared;
    },
  };
}

/** The life of every rank but 0. */
export async function serveLeader(world: World): Promise<void> {
  const service = rankService(world);
  for (let message = await world.receive(0); message.length > 0; message = await world.receive(0)) {
    void answer(service, message, (reply) => void world.send(0, joined(reply)));
  }
  await world.send(0, new Uint8Array(0));
}

/** Rank 0's hold on all ranks. */
export class Leader {
  private readonly world: World;
  private readonly ranks: Pick<Caller<RankService>, "call">[];
  private readonly listeners: Promise<void>[] = [];
  private readonly unanswered = new Set<Promise<unknown>>();

  constructor(world: World) {
    this.world = world;
    // Rank 0's own calls wait a turn, so that the others' are on their way before it computes.
    const own = rankService(world);
    this.ranks = Array.from({ length: world.mpi.size }, (_, rank) => {
      const caller: Caller<RankService> = new Caller((parts) => {
        const message = joined(parts);
        if (rank > 0) void world.send(rank, message);
        else
          setImmediate(() => void answer(own, message, (reply) => caller.receive(joined(reply))));
      });
      if (rank > 0) this.listeners.push(this.listen(rank, caller));
      return { call: (name, ...args) => this.watch(rank, caller.call(name, ...args)) };
    });
  }

  async engine(
    backend: Backend,
    options: DeviceOptions,
    say: (text: string) => void,
  ): Promise<Engine> {
    if (backend === "reference")
      throw inputError(
        "The reference back end is serial. With --mpi, choose --backend cpu or gpu.",
      );
    if (backend === "gpu" && options.engine === "chrome")
      throw inputError(
        "With --mpi each rank reaches its GPU through Dawn. Leave out --engine chrome.",
      );
    const { ranks } = this;
    const hosts = await Promise.all(ranks.map((rank) => rank.call("host")));
    const localRank = (rank: number): number =>
      hosts.slice(0, rank).filter((host) => host === hosts[rank]).length;
    const prepared = ranks.map((rank, i) => rank.call("prepare", backend, localRank(i), options));
    // If one fails, all may be prepared again, so none may still be at it.
    await Promise.allSettled(prepared);
    const adapters = await Promise.all(prepared);
    say(`${this.world.mpi.name}, ${ranks.length} rank(s)`);
    adapters.forEach((adapter, rank) => say(`Rank ${rank} on ${hosts[rank]}: ${adapter}`));
    return {
      async createSolver(problem, choices = {}) {
        const grid = gridOf(problem);
        const rows = rowsByRank(grid, ranks.length);
        // Rank 0 settles the schedule, since all must round alike.
        const first = await remoteSolver(ranks[0], problem, choices);
        const same = {
          slabs: choices.slabs,
          schedule: (first.info.schedule ?? undefined) as Schedule | undefined,
        };
        const others = await Promise.all(
          ranks.slice(1).map((rank) => remoteSolver(rank, problem, same)),
        );
        return joinSolvers(
          grid,
          [first, ...others].map((solver, rank) => ({ solver, rows: rows[rank] })),
        );
      },
      close: () => Promise.resolve(),
    };
  }

  /** False if some rank is stuck in a call, waiting for one that failed. Then only an abort ends it. */
  async dismiss(): Promise<boolean> {
    const idle = await new Promise<boolean>((resolve) => {
      setTimeout(resolve, 3000, false).unref();
      void Promise.allSettled(this.unanswered).then(() => resolve(true));
    });
    if (idle)
      await Promise.all([
        ...this.listeners,
        ...this.listeners.map((_, i) => this.world.send(i + 1, new Uint8Array(0))),
      ]);
    return idle;
  }

  private async listen(rank: number, caller: Caller<RankService>): Promise<void> {
    for (
      let message = await this.world.receive(rank);
      message.length > 0;
      message = await this.world.receive(rank)
    ) {
      caller.receive(message);
    }
  }

  private async watch<T>(rank: number, call: Promise<T>): Promise<T> {
    this.unanswered.add(call);
    try {
      return await call;
    } catch (error) {
      throw new XpointError(
        error instanceof XpointError ? error.kind : "simulation",
        `Rank ${rank}: ${messageOf(error)}`,
      );
    } finally {
      this.unanswered.delete(call);
    }
  }
}

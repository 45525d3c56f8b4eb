// What this process may take of its machine. Node 20 sees no CPU quota, and only its own group's memory.
import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { posix } from "node:path";

/** A user, a closed terminal or a scheduler sends these when the time is up. */
export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR2"];

/** Leaves room for Node, the browser and the outputs. */
const USABLE_SHARE = 0.85;

/** A file's text, or "" where there is none. */
type Read = (path: string) => string;

function readOrNothing(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** What a solver may take of the memory of its machine, container or Slurm job, in bytes. */
export function hostMemory(read: Read = readOrNothing, env = process.env): number {
  const limits = groupsOf("memory", read).flatMap((group) =>
    ["memory.max", "memory.limit_in_bytes"].map((name) => Number(read(`${group}/${name}`))),
  );
  // A site may enforce these by polling, with no group. Each is in MiB.
  const job = [
    Number(env.SLURM_MEM_PER_NODE),
    Number(env.SLURM_MEM_PER_CPU) * Number(env.SLURM_CPUS_ON_NODE),
  ].map((mebibytes) => mebibytes * 2 ** 20);
  return USABLE_SHARE * least([totalmem(), ...limits, ...job]);
}

/** The threads that can run at once. Past a quota, the kernel would pause them all in turn. */
export function hostCores(read: Read = readOrNothing): number {
  const quotas = groupsOf("cpu", read).map((group) => {
    const text =
      read(`${group}/cpu.max`) ||
      `${read(`${group}/cpu.cfs_quota_us`)} ${read(`${group}/cpu.cfs_period_us`)}`;
    const [quota, period] = text.trim().split(/\s+/).map(Number);
    return quota / period;
  });
  return Math.max(1, Math.floor(least([availableParallelism(), ...quotas])));
}

/** "max", −1 and a missing file all mean that there is no limit. */
function least(limits: readonly number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

/** The folders of this process's control group and of all above it, under cgroup v2 and v1. */
function groupsOf(controller: string, read: Read): string[] {
  return [...read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(\/.*)$/gm)].flatMap(
    ([, controllers, path]) => {
      if (controllers !== "" && !controllers.split(",").includes(controller)) return [];
      const names = path.split("/").filter((name) => name !== "" && name !== "..");
      return [...names, ""].map((_, depth) =>
        posix.join("/sys/fs/cgroup", controllers, ...names.slice(0, depth)),
      );
    },
  );
}

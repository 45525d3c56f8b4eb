// Which back end a command runs on.
import type { DeviceOptions, Engine } from "../host/engine.ts";
import { mayHaveGpu } from "../host/system-gpu.ts";
import { messageOf } from "../support/errors.ts";
import { BACKENDS } from "../dg/solver.ts";
import type { Backend } from "../dg/solver.ts";
import type { Arguments } from "./command.ts";
import { DEVICE_FLAGS, deviceOptions, openEngine } from "./shared-flags.ts";
import { note, warn } from "./terminal.ts";

const GPU_FLAGS = ["schedule", "slabs", ...Object.keys(DEVICE_FLAGS)];

export type Wanted = Backend | "auto";
type Open = (backend: Backend, options: DeviceOptions) => Promise<Engine>;

/** What --backend names, or else `usual`. Failing both, a flag of the GPU's asks for the GPU. */
export function wantedBackend(args: Arguments, usual?: Backend): Wanted {
  const implied = GPU_FLAGS.some((flag) => args.has(flag)) ? "gpu" : "auto";
  return args.choice("backend", [...BACKENDS, "auto"] as const) ?? usual ?? implied;
}

/** Opens a command's engines, and settles "auto" once: a real GPU, or else the CPU. */
export class Backends {
  private readonly args: Arguments;
  private readonly start: Open;
  private chosen: Backend | undefined;
  private options: DeviceOptions | undefined;
  /** The engine that showed that there is a GPU, until `open` hands it on. */
  private found: Engine | undefined;

  constructor(args: Arguments, start: Open = (...given) => openEngine(args, ...given)) {
    this.args = args;
    this.start = start;
  }

  /**
   * Calls `check`, which throws or returns warnings, at once: bad input need not wait for a browser.
   * The returned function settles the back end, and gives the warnings that apply to it.
   */
  checked(wanted: Wanted, check: (backend: Backend) => string[]): () => Promise<Backend> {
    const assumed = wanted === "auto" ? (this.chosen ?? "cpu") : wanted;
    const warnings = check(assumed);
    return async () => {
      const backend = wanted === "auto" ? (this.chosen ??= await this.choose()) : wanted;
      for (const warning of backend === assumed ? warnings : check(backend)) warn(warning);
      return backend;
    };
  }

  readonly open = async (backend: Backend): Promise<Engine> => {
    const { found } = this;
    this.found = undefined;
    return found ?? this.start(backend, this.options ?? deviceOptions(this.args));
  };

  /** Does `work`, and then closes a browser that it did not take. */
  during<T>(work: (backends: Backends) => Promise<T>): Promise<T> {
    return work(this).finally(() => this.found?.close());
  }

  private async choose(): Promise<Backend> {
    const given = deviceOptions(this.args);
    const onlyIfLikely = (given.adapter ?? "auto") === "auto" && given.device === undefined;
    this.options = onlyIfLikely ? { ...given, adapter: "hardware", onlyIfLikely } : given;
    if (onlyIfLikely && !mayHaveGpu()) {
      note("This machine has no GPU, so xpoint goes on with the CPU back end.");
      return "cpu";
    }
    try {
      this.found = await this.start("gpu", this.options);
      note(
        `Found ${this.options.adapter === "software" ? "a software adapter" : "a GPU"}, so xpoint goes on with the GPU back end.`,
      );
      return "gpu";
    } catch (error) {
      if (given.device !== undefined) throw error;
      // The first line says what failed, and indented ones why. The rest is advice for --backend gpu.
      const why = messageOf(error).match(/(?<=^ {2}).+/gm) ?? messageOf(error).split(/(?<=\.) /, 1);
      note(`No GPU could be reached, so xpoint goes on with the CPU back end. ${why.join(" ")}`);
      return "cpu";
    }
  }
}

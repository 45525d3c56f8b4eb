// What the commands that report on an adapter share.
import { cpus } from "node:os";
import manifest from "../../package.json" with { type: "json" };
import type { GpuEngine } from "../host/engine.ts";
import type { Arguments, Outcome } from "./command.ts";
import { deviceOptions, openGpu } from "./shared-flags.ts";
import { SOFTWARE_REMEDY, warn } from "./terminal.ts";

export async function withGpu(
  args: Arguments,
  work: (engine: GpuEngine) => Promise<Outcome>,
): Promise<Outcome> {
  const engine = await openGpu(deviceOptions(args));
  if (engine.adapter.software)
    warn(
      `${engine.adapter.name} is a software adapter, which runs the shaders on the CPU. ${SOFTWARE_REMEDY}`,
    );
  return work(engine).finally(() => engine.close());
}

/** The report is meant to be sent, so it has no paths. */
export function describeMachine(engine?: GpuEngine): object {
  return {
    format: 1,
    xpoint: manifest.version,
    adapter: engine?.adapter.name,
    software_adapter: engine?.adapter.software,
    browser: engine?.route.split(" at ")[0],
    node: process.version,
    platform: `${process.platform} ${process.arch}`,
    cpu: cpus().at(0)?.model,
    cores: cpus().length,
  };
}

import { startMpi } from "../../host/mpi/library.ts";
import { Leader, serveLeader } from "../../host/mpi/ranks.ts";
import { World } from "../../host/mpi/world.ts";
import { Backends } from "../backends.ts";
import type { Arguments, Outcome } from "../command.ts";
import { reportError } from "../errors.ts";
import { STOP_SIGNALS } from "../../host/limits.ts";
import { note, print } from "../terminal.ts";

/** Does `work` on rank 0, with all ranks as its engine, then ends the process. */
export async function onRanks(
  args: Arguments,
  work: (backends: Backends) => Promise<Outcome>,
): Promise<never> {
  const world = new World(await startMpi(args.text("mpi-library")));
  let exitCode = 0;
  if (world.mpi.rank > 0) {
    // Rank 0 answers signals for all, and needs the others for its checkpoint.
    for (const signal of STOP_SIGNALS) process.on(signal, () => undefined);
    await serveLeader(world);
  } else {
    const leader = new Leader(world);
    const outcome = await new Backends(args, (backend, options) =>
      leader.engine(backend, options, note),
    )
      .during(work)
      .catch(reportError);
    await print(outcome, args.has("json"));
    exitCode = outcome.exitCode ?? 0;
    if (!(await leader.dismiss())) world.mpi.abort(exitCode || 1);
  }
  world.mpi.finalize();
  // Dawn would keep the process alive.
  process.exit(exitCode);
}

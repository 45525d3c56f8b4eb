// Several processes that each take the next check as they finish one.
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";

export interface Report {
  readonly lines: readonly string[];
  readonly passed: number;
  readonly failed: number;
}

/** Each process is this program again, which then calls `serve`. Its argument is its share of the cores. */
export async function shareOut(
  names: readonly string[],
  size: number,
  take: (report: Report) => void,
): Promise<void> {
  const waiting = [...names];
  const member = async (): Promise<void> => {
    const child = fork(process.argv[1], [String(Math.floor(availableParallelism() / size))]);
    const ended = once(child, "exit").then(([code]) => {
      if (code !== 0) throw new Error(`A process of the validation ended with code ${code}.`);
    });
    for (let name; (name = waiting.shift());) {
      child.send(name);
      const [report] = (await Promise.race([once(child, "message"), ended])) as [Report];
      take(report);
    }
    child.disconnect();
    await ended;
  };
  await Promise.all(Array.from({ length: size }, member));
}

/** Resolves when there are no more checks. */
export async function serve(run: (name: string) => Promise<Report>): Promise<void> {
  process.on("message", (name: string) => void run(name).then((report) => process.send?.(report)));
  await once(process, "disconnect");
}

import { TaskQueue } from "../dg/solver.ts";

/**
 * The order of a simulation's calls. They run one after another, except that an advance which waits
 * for a callback lends its turn: the callback may itself be waiting for a read.
 */
export class Turns {
  private readonly main = new TaskQueue();
  private lent: TaskQueue | null = null;

  get inCallback(): boolean {
    return this.lent !== null;
  }

  /** After all earlier calls, or during a callback after that callback's own. */
  take<T>(task: () => Promise<T>): Promise<T> {
    return (this.lent ?? this.main).run(task);
  }

  /** After all earlier calls, even during a callback. */
  takeLast<T>(task: () => Promise<T>): Promise<T> {
    return this.main.run(task);
  }

  /** Waits for the callback until `stop` aborts, and then for the calls that it made. */
  async lend(callback: () => unknown, stop: AbortSignal): Promise<void> {
    const lent = (this.lent = new TaskQueue());
    let giveUp = (): void => undefined;
    const stopped = new Promise<void>((resolve) => (giveUp = resolve));
    stop.addEventListener("abort", giveUp);
    try {
      await Promise.race([callback(), stopped]);
    } finally {
      stop.removeEventListener("abort", giveUp);
      this.lent = null;
      await lent.run(() => undefined);
    }
  }
}

import type { Case } from "../case/case.ts";
import type { Schedule } from "../gpu/kernels.ts";
import { GpuSolver } from "../gpu/gpu-solver.ts";
import type { Checkpoint } from "../output/checkpoint.ts";
import { Run } from "../run/run.ts";
import type { Observer } from "../run/run.ts";
import { TaskQueue } from "../scheme/solver.ts";

/** One run on the page: its solver, and whose turn it is to use it. */
export class Session {
  readonly device: GPUDevice;
  readonly solver: GpuSolver;
  run: Run;
  /** What the user asked for. The loop also stops for a moment when a download needs the state. */
  running = false;
  failed = false;
  private readonly observer: Observer;
  private readonly turns = new TaskQueue();
  private stopper = new AbortController();
  private waiting = 0;

  static async open(
    device: GPUDevice,
    problem: Case,
    schedule: Schedule | undefined,
    observer: Observer,
    checkpoint?: Checkpoint,
  ): Promise<Session> {
    // A software adapter's memory is the host's, of which Chrome gives a rough figure.
    const memoryLimit = 2 ** 29 * ((navigator as { deviceMemory?: number }).deviceMemory ?? 8);
    const solver = await GpuSolver.create(device, problem, {
      schedule,
      earlierSchedule: checkpoint?.schedule,
      memoryLimit,
    });
    try {
      await (checkpoint ? checkpoint.restore(solver) : solver.initialise());
      const run = new Run(problem, solver, observer, structuredClone(checkpoint?.clock));
      await run.begin();
      return new Session(device, solver, run, observer);
    } catch (error) {
      await solver.dispose();
      throw error;
    }
  }

  private constructor(device: GPUDevice, solver: GpuSolver, run: Run, observer: Observer) {
    this.device = device;
    this.solver = solver;
    this.run = run;
    this.observer = observer;
  }

  /** Resolves when the run is paused or at its end. No timer paces it, so a hidden tab goes on. */
  async play(): Promise<void> {
    this.running = true;
    try {
      while (this.isPlaying()) {
        await this.turns.run(() => {
          this.stopper = new AbortController();
          return this.isPlaying() && this.waiting === 0
            ? this.advance(Infinity, this.stopper.signal)
            : undefined;
        });
      }
    } finally {
      if (this.failed || this.run.finished) this.running = false;
    }
  }

  pause(): void {
    this.running = false;
    this.stopper.abort();
  }

  step(): Promise<void> {
    return this.whileStill(() => this.advance(1));
  }

  /** Goes on to another end time. */
  moveEnd(problem: Case): Promise<void> {
    return this.whileStill(() => {
      this.run = new Run(problem, this.solver, this.observer, this.run.clock);
    });
  }

  /** Runs a task on a state that holds still, after which a running loop goes on. */
  whileStill<T>(task: () => T | Promise<T>): Promise<T> {
    this.waiting++;
    this.stopper.abort();
    return this.turns.run(task).finally(() => this.waiting--);
  }

  dispose(): Promise<void> {
    this.pause();
    return this.whileStill(() => this.solver.dispose());
  }

  private isPlaying(): boolean {
    return this.running && !this.run.finished;
  }

  private async advance(maxSteps: number, signal?: AbortSignal): Promise<void> {
    try {
      await this.run.advance({ maxSteps, signal });
    } catch (error) {
      this.failed = true;
      throw error;
    }
  }
}

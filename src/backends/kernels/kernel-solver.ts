import { InitialState } from "../../case/initial/initial.ts";
import type { Rows } from "../../dg/grid.ts";
import { TaskQueue } from "../../dg/solver.ts";
import type { Band, Partition, Probe, Solver, SolverInfo, Step, Totals } from "../../dg/solver.ts";
import { readBand, writeBand } from "./bands.ts";
import { writeFixedData } from "./fixed-data.ts";
import { HistoryFolds } from "./history-folds.ts";
import { NO_STAGE } from "./params.ts";
import type { Processor } from "./processor.ts";
import { measureState, probeState } from "./reductions.ts";
import type { Resident } from "./resident.ts";
import { heldBytes } from "./slabs.ts";
import { DriveCode } from "./source/drive-code.ts";
import type { StageKernels } from "./specs.ts";
import { Stepper } from "./stepper.ts";

/** A solver whose state stays with the processor that runs its kernels. A step reads nothing back. */
export abstract class KernelSolver<Commands extends Processor> implements Solver {
  abstract readonly info: SolverInfo;
  /** What a view or benchmark needs to work on the state in place. */
  readonly resident: Resident<Commands>;
  /** The register that holds the latest whole step. */
  current = 0;
  /** For the benchmark of the host: the stages do nothing, so the state stays where it is. */
  protected emptyStages = false;
  private readonly queue = new TaskQueue();
  /** By whether they are implicit. Each kind is compiled when it is first needed. */
  private readonly stageKernels = new Map<boolean, StageKernels>();
  private readonly stepper: Stepper;
  private readonly folds: Promise<HistoryFolds[]>;
  private readonly stepTimes: number[] = [];

  protected constructor(resident: Resident<Commands>, partition?: Partition) {
    this.resident = resident;
    this.stepper = new Stepper(resident, (nodes) => this.pace(nodes), partition);
    writeFixedData(resident);
    this.folds = HistoryFolds.create(resident);
    // `reduce` sees the error.
    this.folds.catch(() => undefined);
  }

  /** Makes the slabs' buffers for a held copy, unless they do not fit. */
  protected abstract allowHolding(): Promise<boolean>;
  protected abstract compileStage(implicit: boolean): Promise<StageKernels>;
  /** Is told of the nodes of each dispatch, and with null of the end of a batch of steps. */
  protected abstract pace(nodes: number | null): Promise<void> | undefined;

  async initialise(): Promise<void> {
    const { problem, grid, slabs } = this.resident;
    const initial = new InitialState(problem, grid);
    for (const slab of slabs) for (const band of initial.bands(slab.rows)) await this.write(band);
  }

  write(band: Band): Promise<void> {
    return this.queue.run(async () => {
      writeBand(this.resident, this.current, band);
      // Waiting frees the upload's staging memory before the next band arrives.
      await this.resident.commands.submit();
    });
  }

  hold(): Promise<boolean> {
    return this.queue.run(async () => {
      const { problem, commands, slabs } = this.resident;
      const rows = slabs.reduce((sum, slab) => sum + slab.rows.count, 0);
      if (
        slabs[0].held.length === 0 &&
        !(heldBytes(problem, rows) > 0 && (await this.allowHolding()))
      )
        return false;
      for (const slab of slabs) slab.hold(commands, this.current);
      return true;
    });
  }

  read(rows: Rows, held = false): Promise<Band> {
    return this.enqueue(() =>
      readBand(this.resident, held ? "held" : this.current, rows, this.info.storage),
    );
  }

  async prepare(implicit: boolean): Promise<void> {
    await this.queue.run(() => this.kernelsFor(implicit));
  }

  advance(steps: readonly Step[]): Promise<void> {
    return this.queue.run(async () => {
      for (const step of steps) {
        const kernels = await this.kernelsFor(step.implicit ?? false);
        const number = this.stepTimes.push(step.t) - 1;
        const result = await this.stepper.take(kernels, step, number, this.current);
        if (!this.emptyStages) this.current = result;
      }
      await this.pace(null);
    });
  }

  probe(t: number | null): Promise<Probe> {
    const drives = DriveCode.of(this.resident.problem, this.resident.units.precision);
    const stage = t === null ? null : { ...NO_STAGE, times: drives.timeValues(t, t) };
    return this.enqueue(() =>
      probeState(this.resident, this.current, this.stepTimes.splice(0), stage),
    );
  }

  measure(): Promise<Totals> {
    return this.enqueue(() => measureState(this.resident, this.current));
  }

  async reduce(t: number): Promise<number[][]> {
    const readings = await this.queue.run(async () => {
      const groups = await this.folds;
      return this.resident.slabs.map((slab) =>
        Promise.all(groups.map((group) => group.reduce(slab, this.current, t))),
      );
    });
    return (await Promise.all(readings)).map((groups) => groups.flat());
  }

  dispose(): Promise<void> {
    return this.queue.run(async () => {
      for (const group of await this.folds.catch(() => [])) group.destroy();
      for (const slab of this.resident.slabs) slab.destroy();
      this.resident.commands.dispose();
    });
  }

  /** Records a reading in its turn, but lets later calls go ahead while its answer travels. */
  private async enqueue<T>(record: () => Promise<T>): Promise<T> {
    const [answer] = await this.queue.run(() => [record()]);
    return answer;
  }

  private async kernelsFor(implicit: boolean): Promise<StageKernels> {
    const kernels = this.stageKernels.get(implicit) ?? (await this.compileStage(implicit));
    this.stageKernels.set(implicit, kernels);
    return kernels;
  }
}

import "uplot/dist/uPlot.min.css";
import "./style.css";
import { differingKeys } from "../case/compare.ts";
import { describeAdapter } from "../gpu/device.ts";
import type { Checkpoint } from "../output/checkpoint.ts";
import { warningsAfter } from "../run/advice.ts";
import { DeviceLostError, messageOf } from "../scheme/errors.ts";
import { TaskQueue } from "../scheme/solver.ts";
import { pageDevice } from "./adapter.ts";
import { Display } from "./display.ts";
import { button, part, setText, showMessage } from "./dom.ts";
import { DOWNLOADS, offer } from "./downloads.ts";
import { onFile, readFile } from "./files.ts";
import { showGpuCheck } from "./gpu-check.ts";
import { Session } from "./session.ts";
import { Setup, pageBytes } from "./setup.ts";

/** A larger case waits for a click, so that its memory is seen first. */
const PREVIEW_BYTES = 2 ** 28;

export async function startApp(): Promise<void> {
  const device = await pageDevice().catch((error: unknown) =>
    showMessage("device", "error", messageOf(error)),
  );
  new App(device ? describeAdapter(device).software : false, Boolean(device)).start();
}

/** Connects the controls to the session. A run that has made progress is replaced only on request. */
class App {
  private readonly setup: Setup;
  private readonly display = new Display((error) => this.fail(error));
  private readonly actions = new TaskQueue();
  private readonly hasDevice: boolean;
  private session: Session | null = null;
  private loading = false;

  constructor(software: boolean, hasDevice: boolean) {
    this.hasDevice = hasDevice;
    this.setup = new Setup(software, () => this.act(() => this.settingsChanged()));
  }

  start(): void {
    const onClick = (id: string, action: () => Promise<void>): void =>
      button(id).addEventListener("click", () => this.act(action));
    onClick("run", () => this.toggleRun());
    onClick("step", async () => {
      await (await this.loaded())?.step();
      await this.display.refresh();
    });
    for (const id of ["reset", "apply"]) onClick(id, () => this.load());
    onClick("check-gpu", async () => {
      const device = await pageDevice();
      await (this.session
        ? this.session.whileStill(() => showGpuCheck(device))
        : showGpuCheck(device));
    });
    for (const [id, make] of Object.entries(DOWNLOADS)) {
      onClick(id, async () => {
        const { session } = this;
        if (session) offer(await session.whileStill(() => make(session.run, this.display.look)));
      });
    }
    onFile((file) => this.act(() => this.openFile(file)));
    addEventListener("beforeunload", (event) => {
      if (this.session?.running) event.preventDefault();
    });
    addEventListener("hashchange", () => this.setup.openAddress());
    this.setup.openAddress();
  }

  /** Actions take turns, and whatever goes wrong in one becomes a message. */
  private act(action: () => Promise<void>): void {
    void this.actions
      .run(action)
      .catch((error: unknown) => this.fail(error))
      .finally(() => this.showState());
  }

  private fail(error: unknown): void {
    // The adapter has its own message for a lost device.
    if (!(error instanceof DeviceLostError)) showMessage("run", "error", messageOf(error));
    else if (this.session) this.session.failed = true;
    this.showState();
  }

  private async settingsChanged(): Promise<void> {
    const {
      session,
      setup: { problem },
    } = this;
    if (!problem || !this.hasDevice || this.isCurrent()) return;
    if (session && session.run.clock.step > 0) {
      if (problem.end < session.run.clock.t || !this.canContinue()) return;
      await session.moveEnd(problem);
      await this.display.refresh();
    } else if (pageBytes(problem) <= PREVIEW_BYTES) {
      await this.load();
    }
  }

  /** Whether the session is the one that the settings describe. */
  private isCurrent(): boolean {
    return this.canContinue() && this.setup.problem?.end === this.session?.run.problem.end;
  }

  /** The same, but for the end time. */
  private canContinue(): boolean {
    const { problem, schedule } = this.setup;
    if (!this.session || !problem) return false;
    const { solver, run } = this.session;
    return (
      (!schedule || schedule === solver.info.schedule) &&
      differingKeys([problem, run.problem]).every((key) => key === "time.end")
    );
  }

  private async loaded(): Promise<Session | null> {
    if (!this.session || (this.session.run.clock.step === 0 && !this.isCurrent()))
      await this.load();
    return this.session;
  }

  private async load(checkpoint?: Checkpoint): Promise<void> {
    const problem = checkpoint?.problem ?? this.setup.problem;
    if (!problem) return;
    const schedule = this.setup.schedule;
    const observer = {
      progress: (): Promise<void> => this.display.frame(),
      notice: (text: string): void => showMessage("notice", "warning", text),
    };
    const old = this.session;
    this.session = null;
    this.loading = true;
    showMessage("run", "error", null);
    showMessage("notice", "warning", null);
    this.showState();
    try {
      old?.pause();
      await this.display.detach();
      await old?.dispose();
      this.session = await Session.open(
        await pageDevice(),
        problem,
        schedule,
        observer,
        checkpoint,
      );
      await this.display.attach(this.session);
    } finally {
      this.loading = false;
    }
  }

  private async openFile(file: File): Promise<void> {
    const content = await readFile(file);
    if (typeof content !== "string") await this.load(content);
    this.setup.open(typeof content === "string" ? content : content.problem.toml);
  }

  private async toggleRun(): Promise<void> {
    const session = await this.loaded();
    if (session?.running) {
      session.pause();
      await session.whileStill(() => undefined);
    } else if (session) {
      this.display.restartPace();
      void session
        .play()
        .catch((error: unknown) => this.fail(error))
        .then(() => this.act(() => this.stopped(session)));
    }
  }

  private async stopped({ run }: Session): Promise<void> {
    const warnings = [...warningsAfter(run).values()];
    if (warnings.length > 0) showMessage("notice", "warning", warnings.join("\n"));
    await this.display.refresh();
  }

  private showState(): void {
    const { session, loading } = this;
    const valid = this.setup.problem !== null && this.hasDevice;
    const begun = session !== null && session.run.clock.step > 0;
    const canAdvance =
      !loading && (begun ? !session.failed && !session.run.finished : valid && !session?.failed);
    const stale = valid && !loading && !this.isCurrent();
    document.body.dataset.state = loading
      ? "loading"
      : !session
        ? "empty"
        : session.failed
          ? "failed"
          : session.running
            ? "running"
            : session.run.finished
              ? "done"
              : "paused";
    setText("run", session?.running ? "Pause" : "Run");
    setText(
      "placeholder",
      loading
        ? "Preparing the case. A first visit also times the kernels on this GPU."
        : "No case is loaded.",
    );
    setText("apply", begun ? "Discard the run and apply" : "Load this case");
    button("run").disabled = !canAdvance;
    button("step").disabled = !canAdvance || Boolean(session?.running);
    button("reset").disabled = !valid || loading;
    button("check-gpu").disabled = !this.hasDevice;
    part("stale").hidden = !stale;
    for (const id of Object.keys(DOWNLOADS))
      button(id).disabled = !session || (session.failed && id !== "save-history");
  }
}

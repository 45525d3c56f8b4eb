import { describeCells } from "../case/case.ts";
import { duration, short } from "../run/format.ts";
import { Pace } from "../run/pace.ts";
import { fieldNamesOf } from "../case/diagnostics.ts";
import { readAddress, writeAddress } from "./address.ts";
import { addOptions, input, part, select, setText } from "./dom.ts";
import { historyView } from "./history-view.ts";
import type { HistoryView } from "./history-view.ts";
import { mapView } from "./map-view.ts";
import { profileView } from "./profile-view.ts";
import type { Session } from "./session.ts";
import { SliceControl } from "./slice-control.ts";
import { coalesce } from "./view.ts";
import type { Look, View } from "./view.ts";

/**
 * The least time between frames, and the share of the time that drawing may take. A software
 * adapter also composites the page, which the frame's own time does not show.
 */
const PACING = {
  hardware: { milliseconds: 100, share: 0.1 },
  software: { milliseconds: 500, share: 0.04 },
};

/** The picture, the plots and the figures in the header, for the session at hand. */
export class Display {
  private current: { session: Session; view: View; plots: HistoryView } | null = null;
  private pace = new Pace();
  private nextFrame = 0;
  private readonly slices: SliceControl;
  private readonly onError: (error: unknown) => void;

  /** Draws the latest state. */
  readonly refresh = coalesce(async () => {
    const { current } = this;
    if (!current) return;
    this.showFigures(current.session);
    current.plots.show(current.session.run.clock.history);
    if (!current.session.failed) await current.view.show(this.look);
  });

  constructor(onError: (error: unknown) => void) {
    const address = readAddress();
    const redraw = (): void => void this.refresh().catch(onError);
    this.onError = onError;
    this.slices = new SliceControl(redraw);
    input("log").checked = address.get("log") === "1";
    input("lines").checked = address.get("lines") !== "0";
    for (const id of ["field", "log", "lines"]) {
      part(id).addEventListener("change", () => {
        const { field, log, lines } = this.look;
        writeAddress({ field, log: log ? "1" : undefined, lines: lines ? undefined : "0" });
        redraw();
      });
    }
    document.addEventListener("visibilitychange", redraw);
  }

  get look(): Look {
    return {
      field: select("field").value,
      log: input("log").checked,
      lines: input("lines").checked,
      slice: this.current && this.slices.sliceOf(this.current.session.run.grid),
    };
  }

  async attach(session: Session): Promise<void> {
    const { problem, grid } = session.run;
    document.body.dataset.dimensions = String(grid.dimensions);
    const names = fieldNamesOf(problem);
    const wanted = readAddress().get("field") ?? problem.exact.at(0)?.[0];
    select("field").replaceChildren();
    addOptions("field", names);
    select("field").value = names.find((name) => name === wanted) ?? "rho_total";
    const view =
      grid.dimensions === 1 ? profileView(session) : await mapView(session, this.onError);
    this.current = { session, view, plots: historyView(problem) };
    setText("title", problem.title);
    setText(
      "subtitle",
      `${describeCells(problem)} cells, order ${problem.order}, limiter ${problem.limiter}, ${session.solver.info.schedule ?? ""}`,
    );
    document.title = `${problem.title} · xpoint`;
    await this.refresh();
  }

  async detach(): Promise<void> {
    const { current } = this;
    this.current = null;
    await this.refresh();
    current?.view.dispose();
    current?.plots.dispose();
    delete document.body.dataset.dimensions;
  }

  /** The time spent paused says nothing about the pace. */
  restartPace(): void {
    this.pace = new Pace();
    if (this.current) this.pace.mark(this.current.session.run);
  }

  /** Called by the run after each batch. When drawing is costly, the frame rate gives way. */
  async frame(): Promise<void> {
    const session = this.current?.session;
    if (!session || document.hidden || performance.now() < this.nextFrame) return;
    await session.solver.resident.commands.submit();
    const begun = performance.now();
    await this.refresh();
    const { milliseconds, share } =
      PACING[session.solver.info.softwareAdapter ? "software" : "hardware"];
    this.nextFrame = begun + Math.max(milliseconds, (performance.now() - begun) / share);
  }

  private showFigures({ run, running }: Session): void {
    const { problem, clock } = run;
    const { stepsPerSecond, secondsLeft } = this.pace.mark(run);
    const moving = running && stepsPerSecond > 0;
    setText("time", `${short(clock.t)} / ${short(problem.end)}`);
    setText("steps", String(clock.step));
    setText("pace", moving ? short(stepsPerSecond, 3) : "–");
    setText("remaining", run.finished ? "done" : moving ? duration(secondsLeft) : "–");
    part("progress").style.width =
      `${(100 * (clock.t - problem.start)) / (problem.end - problem.start) || 0}%`;
  }
}

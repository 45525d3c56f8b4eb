import { BUILT_IN_CASES, builtInText } from "../case/built-in.ts";
import { gridOf } from "../case/case.ts";
import type { Case } from "../case/case.ts";
import { parseCells, parseOverride } from "../case/document.ts";
import { parseCase } from "../case/parse.ts";
import { SCHEDULES } from "../gpu/kernels.ts";
import type { Schedule } from "../gpu/kernels.ts";
import { gpuBytes } from "../gpu/slabs.ts";
import { warningsBefore } from "../run/advice.ts";
import { messageOf } from "../scheme/errors.ts";
import { formatBytes } from "../scheme/memory.ts";
import { readAddress, writeAddress } from "./address.ts";
import { addOptions, input, part, select, setText } from "./dom.ts";
import { Editor } from "./editor.ts";
import { FieldTables } from "./field-tables.ts";

/** A built-in 2D case starts with about this many cells on a software adapter. */
const SOFTWARE_CELLS = 2500;

/** The controls that override a key of the file, by their id and their name in the address. */
const CONTROLS = {
  cells: {
    key: "domain.cells",
    show: (problem: Case): string => problem.axes.map((axis) => axis.cells).join("x"),
  },
  order: { key: "scheme.order", show: (problem: Case): string => String(problem.order) },
  limiter: { key: "scheme.limiter", show: (problem: Case): string => problem.limiter },
  end: { key: "time.end", show: (problem: Case): string => String(problem.end) },
};
type ControlName = keyof typeof CONTROLS;
const CONTROL_NAMES = Object.keys(CONTROLS) as ControlName[];

export function pageBytes(problem: Case): number {
  return gpuBytes(problem) + FieldTables.bytes(gridOf(problem));
}

/** The panel that turns a case file and a few controls into a Case, and keeps them in the address. */
export class Setup {
  /** Null while the settings have an error. */
  problem: Case | null = null;
  private readonly editor: Editor;
  private readonly onChange: () => void;
  private readonly software: boolean;
  private overrides: Partial<Record<ControlName, string>> = {};
  private asWritten: Case | null = null;

  constructor(software: boolean, onChange: () => void) {
    this.software = software;
    this.onChange = onChange;
    this.editor = new Editor(() => this.refresh());
    addOptions("case", [...BUILT_IN_CASES.keys()]);
    addOptions("schedule", SCHEDULES);
    select("case").addEventListener("change", () => this.openBuiltIn(select("case").value));
    select("schedule").addEventListener("change", () => this.refresh());
    for (const name of CONTROL_NAMES) {
      control(name).addEventListener("change", () => {
        this.overrides[name] = control(name).value;
        this.refresh();
      });
    }
  }

  get schedule(): Schedule | undefined {
    return SCHEDULES.find((name) => name === select("schedule").value);
  }

  openAddress(): void {
    const address = readAddress();
    const overrides = Object.fromEntries(
      CONTROL_NAMES.flatMap((name) => address.getAll(name).map((value) => [name, value])),
    );
    select("schedule").value = SCHEDULES.find((name) => name === address.get("schedule")) ?? "";
    const [text, name] = [address.get("toml"), address.get("case")];
    if (text === null && name === null && Object.keys(overrides).length === 0)
      this.openBuiltIn("gem");
    else this.guarded(() => this.open(text ?? builtInText(name ?? "gem"), overrides));
  }

  open(text: string, overrides: Setup["overrides"] = {}): void {
    this.editor.text = text;
    this.overrides = overrides;
    this.asWritten = null;
    this.refresh();
  }

  showError(message: string): void {
    this.editor.showError(message);
  }

  private openBuiltIn(name: string): void {
    const text = builtInText(name);
    const cells = parseCase(text).axes.map((axis) => axis.cells);
    while (this.software && cells.length === 2 && cells[0] * cells[1] > SOFTWARE_CELLS)
      cells.forEach((count, i) => (cells[i] = count / 2));
    this.open(text, { cells: cells.join("x") });
  }

  private refresh(): void {
    const { text } = this.editor;
    const name = [...BUILT_IN_CASES].find(([, builtIn]) => builtIn === text)?.[0];
    select("case").value = name ?? "";
    this.problem = null;
    this.guarded(() => {
      this.dropOutdatedOverrides(parseCase(text));
      const problem = parseCase(
        text,
        "case",
        Object.fromEntries(Object.entries(this.overrides).map(toOverride)),
      );
      setText("case-warnings", warningsBefore(problem, "gpu").join("\n"));
      for (const id of CONTROL_NAMES) control(id).value = CONTROLS[id].show(problem);
      setText(
        "memory",
        `${formatBytes(pageBytes(problem))} of GPU memory, for ${gridOf(problem).nodeCount.toLocaleString("en")} nodes`,
      );
      this.editor.showError(null);
      this.problem = problem;
    });
    const overrides = Object.fromEntries(CONTROL_NAMES.map((id) => [id, this.overrides[id]]));
    writeAddress({
      case: name,
      toml: name ? undefined : text,
      ...overrides,
      schedule: this.schedule,
    });
    this.onChange();
  }

  /** An edit to a key in the file beats an earlier choice in its control. */
  private dropOutdatedOverrides(asWritten: Case): void {
    const before = this.asWritten ?? asWritten;
    const kept = Object.entries(this.overrides).filter(([name]) => {
      const { show } = CONTROLS[name as ControlName];
      return show(before) === show(asWritten);
    });
    this.overrides = Object.fromEntries(kept);
    this.asWritten = asWritten;
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      setText("case-warnings", "");
      this.showError(messageOf(error));
    }
  }
}

function control(name: ControlName): HTMLInputElement | HTMLSelectElement {
  return part(name) instanceof HTMLSelectElement ? select(name) : input(name);
}

function toOverride([name, value]: [string, string]): [string, unknown] {
  const { key } = CONTROLS[name as ControlName];
  return name === "cells" ? [key, parseCells(value)] : parseOverride(`${key}=${value}`);
}

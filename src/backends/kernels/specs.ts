// Which shaders make up each kernel, and what it binds.
import derivative from "../../../shaders/grid/derivative.wgsl";
import each from "../../../shaders/grid/each.wgsl";
import moveFaces from "../../../shaders/grid/faces.wgsl";
import worklist from "../../../shaders/grid/worklist.wgsl";
import enforce from "../../../shaders/limiters/enforce.wgsl";
import indicator from "../../../shaders/limiters/indicator.wgsl";
import means from "../../../shaders/limiters/means.wgsl";
import tvb from "../../../shaders/limiters/tvb.wgsl";
import fold from "../../../shaders/measure/fold.wgsl";
import measure from "../../../shaders/measure/measure.wgsl";
import probe from "../../../shaders/measure/probe.wgsl";
import visit from "../../../shaders/measure/visit.wgsl";
import boundaryPower from "../../../shaders/stage/boundary-power.wgsl";
import ledger from "../../../shaders/stage/ledger.wgsl";
import solve from "../../../shaders/stage/solve.wgsl";
import terms from "../../../shaders/stage/terms.wgsl";
import { gridOf, timeOrder } from "../../case/case.ts";
import type { Case } from "../../case/case.ts";
import { FixedData } from "../../case/initial/fixed.ts";
import { hasBoundary } from "../../dg/grid.ts";
import { registerCount } from "../../dg/runge-kutta.ts";
import type { Precision } from "./precision.ts";
import type { BindingName, Kernel, KernelSpec, Processor } from "./processor.ts";
import { shaderSource } from "./source/shader-source.ts";
import type { TemplateValues } from "./source/template.ts";

/** Of a kernel whose threads are independent. */
export const WORKGROUP = 64;
/** Of a kernel that takes a list of elements. It is small, since the list may be short. */
export const LISTED_WORKGROUP = 32;
/** Elements a partial sum of the history. */
export const FOLD = 16;

/** A stage of one kind, explicit or implicit. */
export interface StageKernels {
  readonly stage: Kernel;
  /** Follows `stage` in the element schedule, for the elements that it set aside. */
  readonly general: Kernel | null;
  /** Whether they do nothing, for the benchmark of the host. */
  readonly isEmpty?: boolean;
}

/** What serves both kinds of stage. A case has only those that it needs. */
export interface Kernels {
  readonly means?: Kernel;
  /** On a GPU, one lists the elements that `tvb` must change, and the other changes them. */
  readonly findRough?: Kernel;
  readonly tvb?: Kernel;
  /** Books the energy that comes in through the boundaries, from a stage's input. */
  readonly boundaryPower?: Kernel;
  /** These move a row's face nodes to and from a halo. */
  readonly pack?: Kernel;
  readonly unpack?: Kernel;
  readonly probe: Kernel;
  readonly measure: Kernel;
  readonly fold: Kernel;
}

export interface Needs {
  readonly precision?: Precision;
  readonly hasHalo?: boolean;
  /** Whether the probe and the history read the state through textures. */
  readonly mirrored?: boolean;
}

export async function compileShared(processor: Processor, specs: Kernels): Promise<Kernels> {
  const compiled = Object.entries(specs).map(async ([name, spec]: [string, KernelSpec]) => [
    name,
    await processor.compile(spec),
  ]);
  return Object.fromEntries(await Promise.all(compiled)) as Kernels;
}

export function sharedSpecs(
  problem: Case,
  { precision = "f32", hasHalo, mirrored = false }: Needs = {},
): Kernels {
  const fixed = fixedBindings(problem);
  const lines = gridOf(problem).lineStarts[0].length;
  const spec = (
    name: string,
    files: string[],
    bindings: BindingName[],
    items = 1,
    extra = {},
  ): KernelSpec => independent(problem, name, files, bindings, items, extra, precision);
  const input: BindingName[] = mirrored ? ["inputMirror", "nearest"] : ["input"];
  const reader = (name: string, file: string, result: BindingName): KernelSpec =>
    spec(name, [derivative, visit, file], [...input, result, ...fixed], 1, { MIRRORED: mirrored });
  const faces = (PACKS: boolean): KernelSpec =>
    spec("faces", [moveFaces], ["input", "output"], lines, { PACKS });
  return {
    ...(problem.limiter === "tvb" && limiterSpecs(problem, precision)),
    ...(hasBoundary(problem.axes, "outflow", "inflow") && {
      boundaryPower: spec(
        "boundary power",
        [terms, ledger, boundaryPower],
        ["input", "status", ...fixed],
        lines,
      ),
    }),
    probe: reader("probe", probe, "status"),
    measure: reader("measure", measure, "output"),
    fold: spec("fold", [fold], ["input", "output"], 1, { FOLD }),
    ...(hasHalo && { pack: faces(true), unpack: faces(false) }),
  };
}

function limiterSpecs(problem: Case, precision: Precision): Partial<Kernels> {
  const reads: BindingName[] = ["output", "means", ...fixedBindings(problem)];
  const changes: BindingName[] = [...reads, "status", "activity"];
  const files = [terms, enforce, worklist, tvb];
  const unlisted = (name: string, bindings: BindingName[]): KernelSpec =>
    independent(
      problem,
      name,
      files,
      bindings,
      1,
      { LISTED_WORKGROUP, TAKES_LIST: false },
      precision,
    );
  const meansSpec = independent(problem, "means", [means], ["output", "means"], 1, {}, precision);
  if (precision === "f64") return { means: meansSpec, tvb: unlisted("tvb", changes) };
  return {
    means: meansSpec,
    findRough: unlisted("tvb test", [...reads, "worklist"]),
    tvb: {
      name: "tvb",
      code: shaderSource(problem, files, { LISTED_WORKGROUP, TAKES_LIST: true }),
      bindings: [...changes, "finishedWorklist"],
      elementsPerGroup: LISTED_WORKGROUP,
    },
  };
}

/** What every layout of a stage has: its terms, their template's values, and what those bind. */
export function stageParts(
  problem: Case,
  implicit: boolean,
): {
  files: string[];
  values: TemplateValues;
  registers: ("input" | "start" | "second")[];
  bindings: BindingName[];
} {
  return {
    files: [terms, ledger, ...(implicit ? [solve] : []), indicator],
    values: implicit ? { IMPLICIT: true, SECOND_REGISTER: false } : {},
    registers: (["input", "start", "second"] as const).slice(
      0,
      registerCount(timeOrder(problem, implicit)) - 1,
    ),
    bindings: [
      "output",
      "activity",
      "status",
      ...fixedBindings(problem),
      ...(implicit ? ["impulses" as const] : []),
    ],
  };
}

export function fixedBindings(problem: Case): BindingName[] {
  return FixedData.of(problem).channels > 0 || gridOf(problem).isRefined ? ["fixedData"] : [];
}

/** A kernel whose last file defines `work`, which runs `items` times for each element. */
export function independent(
  problem: Case,
  name: string,
  files: readonly string[],
  bindings: readonly BindingName[],
  items = 1,
  extra: TemplateValues = {},
  precision: Precision = "f32",
): KernelSpec {
  const values = { WORKGROUP, ITEMS_AN_ELEMENT: items, ...extra };
  const code = shaderSource(problem, [...files, each], values, precision);
  return { name, code, bindings, elementsPerGroup: WORKGROUP / items };
}

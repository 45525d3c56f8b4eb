import element from "../../../shaders/expression/element.wgsl";
import type { Case } from "../../case/case.ts";
import { forEachNode } from "../../case/initial/sampling.ts";
import type { Split } from "../../expression/split.ts";
import type { Commands } from "../webgpu/commands.ts";
import { FieldCode } from "./source/field-code.ts";
import { compileKernel } from "../webgpu/kernel.ts";
import type { BindingName, Kernel, Resources } from "../webgpu/kernel.ts";
import { fixedBindings, independent } from "../webgpu/kernels.ts";
import type { DeviceState } from "./reductions.ts";
import type { Slab } from "./slabs.ts";
import type { TemplateValues } from "./source/template.ts";

/** A shader that takes the fields' values through `consume`, and has a `work` for each element. */
export interface Consumer {
  readonly name: string;
  readonly files: readonly string[];
  readonly bindings: readonly BindingName[];
  readonly values: TemplateValues;
}

/** Evaluates some fields on the device, from the state where it lies. */
export class FieldKernel {
  readonly code: FieldCode;
  readonly ready: Promise<Kernel>;
  private readonly hostTerms = new Map<Slab, GPUBuffer>();

  constructor(problem: Case, split: Split, state: DeviceState, consumer: Consumer) {
    const { commands, grid, slabs } = state;
    const { host, code, vectors } = (this.code = new FieldCode(problem, split));
    const bindings: BindingName[] = [
      "input",
      "hostTerms",
      ...fixedBindings(problem),
      ...consumer.bindings,
    ];
    const values = { ...consumer.values, VECTORS: vectors };
    this.ready = compileKernel(
      commands.device,
      independent(problem, consumer.name, [element, code, ...consumer.files], bindings, 1, values),
    );
    const channels = host.placeUnits.length;
    for (const slab of slabs) {
      const offsetOf = (row: number): number =>
        4 * (split.timeTerms.length + (row - slab.withHalo.first) * grid.rowNodes * channels);
      const buffer = commands.device.createBuffer({
        size: 4 + offsetOf(slab.rows.first + slab.rows.count),
        usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
      });
      this.hostTerms.set(slab, buffer);
      for (const rows of channels > 0 ? grid.bands(slab.rows) : []) {
        const table = new Float32Array(rows.count * grid.rowNodes * channels);
        forEachNode(grid, rows, (node, position) =>
          split
            .atPlace(position)
            .forEach((value, i) => (table[node * channels + i] = value / host.placeUnits[i])),
        );
        commands.write(buffer, offsetOf(rows.first), table);
      }
    }
  }

  /** `kernel` is what `ready` gave. `resources` has the input, and the consumer's buffers. */
  dispatch(commands: Commands, kernel: Kernel, slab: Slab, t: number, resources: Resources): void {
    const hostTerms = this.hostTerms.get(slab) as GPUBuffer;
    const times = this.code.host.atTime(t);
    if (times.length > 0) commands.write(hostTerms, 0, Float32Array.from(times));
    commands.dispatch(kernel, { ...slab.buffers, hostTerms, ...resources }, slab.paramsFor());
  }

  destroy(): void {
    for (const buffer of this.hostTerms.values()) buffer.destroy();
  }
}

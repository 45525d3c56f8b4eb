import type { Rows } from "../../dg/grid.ts";
import type { Partition } from "../../dg/solver.ts";
import { NO_STAGE } from "./params.ts";
import type { DeviceBuffer, Kernel, Processor, Span } from "./processor.ts";
import type { Resident } from "./resident.ts";
import type { Slab } from "./slabs.ts";

/** What travels: where a slab has it for a neighbour, and where it wants the neighbour's. */
interface Cargo {
  outgoing(slab: Slab, side: number): Span;
  incoming(slab: Slab, side: number): Span;
}

const FACES: Cargo = {
  outgoing: (slab, side) => half(slab.buffers.facesOut, side),
  incoming: (slab, side) => half(slab.buffers.facesIn, side),
};

const MEANS: Cargo = {
  outgoing: (slab, side) => slab.span(slab.buffers.means, slab.edge(side, 0)),
  incoming: (slab, side) => slab.span(slab.buffers.means, slab.edge(side, 1)),
};

function half(buffer: DeviceBuffer, side: number): Span {
  return { buffer, offset: (side * buffer.size) / 2, size: buffer.size / 2 };
}

/**
 * Fills the slabs' halo rows with what their own rows read of them. Between slabs of one device
 * that is copied. To other ranks it travels through the host, in the device's own order.
 */
export class Halo {
  /** The owned rows that must wait for `finish`. */
  readonly lateRows: readonly Rows[];
  private readonly commands: Processor;
  private readonly Numbers: Resident["units"]["Numbers"];
  private readonly partition: Partition | undefined;
  private readonly kernels: readonly Kernel[];
  /** Slabs that adjoin, and the first and last slab. */
  private readonly pairs: readonly (readonly Slab[])[];
  private readonly ends: readonly Slab[];
  private outgoing: Promise<ArrayBuffer> | null = null;

  constructor({ commands, kernels, slabs, grid, units }: Resident, partition?: Partition) {
    this.commands = commands;
    this.kernels = [kernels.pack, kernels.unpack] as Kernel[];
    this.Numbers = units.Numbers;
    this.partition = partition;
    this.ends = [slabs[0], slabs[slabs.length - 1]];
    this.pairs = slabs
      .map((high, i) => [slabs.at(i - 1) as Slab, high])
      .slice(grid.rowsWrap && !partition && slabs.length > 1 ? 0 : 1);
    const edges = this.ends.map((slab, side) => slab.edge(side, 0));
    this.lateRows = !partition ? [] : partition.rows.count > 1 ? edges : edges.slice(1);
  }

  /** After this, a register has all its halo but what `lateRows` need. Later work overlaps that. */
  begin(register: number): void {
    if (this.partition) {
      this.ends.forEach((slab, side) => this.moveFaces(slab, side, register, 0));
      this.startSending(FACES);
    }
    for (const pair of this.pairs) {
      pair.forEach((slab, i) => this.moveFaces(slab, 1 - i, register, 0));
      this.swap(pair, FACES);
      pair.forEach((slab, i) => this.moveFaces(slab, 1 - i, register, 1));
    }
  }

  async finish(register: number): Promise<void> {
    for (const side of await this.receive(FACES))
      this.moveFaces(this.ends[side], side, register, 1);
  }

  async exchangeMeans(): Promise<void> {
    if (this.partition) this.startSending(MEANS);
    for (const pair of this.pairs) this.swap(pair, MEANS);
    await this.receive(MEANS);
  }

  /** Packs the row inside a slab's side (depth 0), or unpacks the one outside it (1). */
  private moveFaces(slab: Slab, side: number, register: number, depth: number): void {
    const { facesOut, facesIn } = slab.buffers;
    const state = slab.registers[register];
    const [input, output] = depth === 0 ? [state, facesOut] : [facesIn, state];
    const params = slab.paramsFor(slab.edge(side, depth));
    this.commands.dispatch(this.kernels[depth], { input, output }, params, {
      ...NO_STAGE,
      stage: side,
    });
  }

  private swap(pair: readonly Slab[], cargo: Cargo): void {
    pair.forEach((from, i) => {
      const { buffer, offset } = cargo.incoming(pair[1 - i], i);
      this.commands.copy(cargo.outgoing(from, 1 - i), buffer, offset);
    });
  }

  private startSending(cargo: Cargo): void {
    this.outgoing = this.commands.read(this.ends.map((slab, side) => cargo.outgoing(slab, side)));
    this.outgoing.catch(() => undefined);
  }

  /** Resolves to the sides on which a rank adjoins. */
  private async receive(cargo: Cargo): Promise<number[]> {
    const { partition, outgoing, commands } = this;
    if (!partition || !outgoing) return [];
    void commands.submit();
    const both = new this.Numbers(await outgoing);
    partition.send(both.subarray(0, both.length / 2), both.subarray(both.length / 2));
    return (await partition.receive()).flatMap((values, side) => {
      if (!values) return [];
      const { buffer, offset } = cargo.incoming(this.ends[side], side);
      commands.write(buffer, offset, values);
      return [side];
    });
  }
}

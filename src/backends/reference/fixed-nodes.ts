import type { Case } from "../../case/case.ts";
import { FixedData, NO_CHANNEL } from "../../case/initial/fixed.ts";
import type { Tape } from "../../expression/tape.ts";
import { NODE_SIZE } from "../../physics/layout.ts";
import type { Mesh } from "./mesh.ts";

/** The case's fixed data on one mesh. Nodes are named by their place in a state. */
export class FixedNodes {
  private readonly data: FixedData;
  private readonly values: Float64Array;
  private readonly firstNode: number;

  constructor(problem: Case, mesh: Mesh) {
    this.data = FixedData.of(problem);
    this.values = this.data.values(mesh.rows);
    this.firstNode = mesh.rowSize;
  }

  background(node: number): number {
    return this.read(node, this.data.backgroundChannel);
  }

  /** The normal field that a wall across this axis holds. */
  held(node: number, axis: number): number {
    return this.read(node, this.data.wallChannels[axis]);
  }

  /** Loads the node's terms of place alone into a group of a tape. */
  loadPlace(node: number, tape: Tape, group: number): void {
    const { channels, firstPlaceChannel } = this.data;
    tape.load(
      group,
      this.values,
      ((node - this.firstNode) / NODE_SIZE) * channels + firstPlaceChannel,
    );
  }

  private read(node: number, channel: number): number {
    if (channel === NO_CHANNEL) return 0;
    return this.values[((node - this.firstNode) / NODE_SIZE) * this.data.channels + channel];
  }
}

import { NODE_SIZE } from "../../physics/layout.ts";
import type { Partition } from "../../dg/solver.ts";
import type { Mesh } from "./mesh.ts";

/** Fills a mesh's halo rows from the neighbouring ranks, with only what its own rows will read. */
export class Halo {
  private readonly mesh: Mesh;
  private readonly partition: Partition;
  /** The numbers on one face of an element. They lie together, since rows follow the last axis. */
  private readonly faceSize: number;

  constructor(mesh: Mesh, partition: Partition) {
    this.mesh = mesh;
    this.partition = partition;
    this.faceSize = mesh.elementSize / mesh.grid.order;
  }

  /** Starts sending the nodes on the outer faces of the first and the last row. */
  sendFaces(state: Float64Array): void {
    const { first, end } = this.mesh;
    const [low, high] = [first, end - first].map((row, side) => {
      const faces = new Float64Array(first * this.faceSize);
      for (let i = 0; i < first; i++) faces.set(this.face(state, row + i, side), i * this.faceSize);
      return faces;
    });
    this.partition.send(low, high);
  }

  async receiveFaces(state: Float64Array): Promise<void> {
    const { faceSize } = this;
    const { first, end } = this.mesh;
    (await this.partition.receive()).forEach((faces, side) => {
      for (let i = 0; faces && i < first; i++)
        this.face(state, side * end + i, 1 - side).set(
          faces.subarray(i * faceSize, (i + 1) * faceSize),
        );
    });
  }

  /** `means` has one node an element. */
  async exchangeMeans(means: Float64Array): Promise<void> {
    const { first, end } = this.mesh;
    const row = (element: number): Float64Array =>
      means.subarray(element * NODE_SIZE, (element + first) * NODE_SIZE);
    this.partition.send(row(first), row(end - first));
    (await this.partition.receive()).forEach(
      (values, side) => values && row(side * end).set(values),
    );
  }

  private face(state: Float64Array, element: number, side: number): Float64Array {
    const { elementSize } = this.mesh;
    const at = element * elementSize + side * (elementSize - this.faceSize);
    return state.subarray(at, at + this.faceSize);
  }
}

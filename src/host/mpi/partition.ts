import type { Nodes } from "../../physics/layout.ts";
import { within } from "../../support/deadline.ts";
import { XpointError, inputError } from "../../support/errors.ts";
import { splitRows } from "../../dg/grid.ts";
import type { Grid, Rows } from "../../dg/grid.ts";
import type { Partition } from "../../dg/solver.ts";
import { TAGS } from "./world.ts";
import type { World } from "./world.ts";

/** Neighbours compute in step, so one that is silent for this long is gone. */
const SILENCE_SECONDS = 600;

export function rowsByRank(grid: Grid, ranks: number): Rows[] {
  if (ranks <= grid.rows) return splitRows(grid.allRows, ranks);
  throw inputError(
    `${ranks} ranks cannot share ${grid.rows} rows of cells. Use at most ${grid.rows} ranks, or more cells.`,
  );
}

/** This rank's rows and its halo exchange. A lone rank has no use for one. */
export function rankPartition(world: World, grid: Grid): Partition | undefined {
  const { rank, size } = world.mpi;
  if (size === 1) return undefined;
  const neighbours = [rank - 1, rank + 1].map((other) =>
    grid.rowsWrap || (other >= 0 && other < size) ? (other + size) % size : null,
  );
  const tags = [TAGS.toLow, TAGS.toHigh];
  let arrival: Promise<(Nodes | null)[]>;
  return {
    rows: rowsByRank(grid, size)[rank],
    send(...edges) {
      arrival = Promise.all(
        neighbours.map(async (neighbour, side) => {
          if (neighbour === null) return null;
          const halo = edges[side].slice();
          await Promise.all([
            world.transfer("receive", halo, neighbour, tags[1 - side]),
            world.transfer("send", edges[side], neighbour, tags[side]),
          ]);
          return halo;
        }),
      );
    },
    async receive() {
      const [low, high] = await within(SILENCE_SECONDS, arrival, silence);
      return [low, high];
    },
  };
}

function silence(): XpointError {
  return new XpointError("device", `A neighbouring rank sent nothing for ${SILENCE_SECONDS} s.`);
}

import { gridOf } from "../src/case/case.ts";
import { blockDifferences } from "../src/doctor/agreement.ts";
import type { Nodes } from "../src/physics/layout.ts";
import type { Lab } from "./lab.ts";
import { builtIn } from "./problems.ts";

const [COLUMNS, ROWS_A_TILE, TILES] = [512, 64, 15];

/** More than WebAssembly's 4 GiB: many copies of a periodic box must each go as one box does. */
export async function largeState(lab: Lab): Promise<void> {
  let first: Nodes | undefined;
  for (const tiles of [1, TILES]) {
    const cells = [COLUMNS, tiles * ROWS_A_TILE];
    const more = { "domain.y": [0, tiles], "scheme.sources": "explicit" };
    const problem = builtIn("orszag-tang", cells, 4, more);
    const solver = await lab.engines.cpu.createSolver(problem);
    await solver.initialise();
    await solver.advance([{ t: 0, dt: 1e-4 }]);
    let difference = 0;
    for (let row = 0; row < gridOf(problem).rows; row += ROWS_A_TILE) {
      const { nodes } = await solver.read({ first: row, count: ROWS_A_TILE });
      difference = Math.max(difference, ...blockDifferences((first ??= nodes), nodes));
    }
    await solver.dispose();
    if (tiles === 1) continue;
    lab.expect("a large state, GiB", solver.info.stateBytes / 2 ** 30, 4.5, 5);
    lab.expect("its tiles against a lone one", difference, 0, 1e-12);
  }
}

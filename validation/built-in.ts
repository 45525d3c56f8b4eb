import { BUILT_IN_CASES } from "../src/case/built-in.ts";
import type { Lab } from "./lab.ts";
import { finish } from "./measures.ts";
import { builtIn } from "./problems.ts";

/** Each built-in case as a newcomer would try it: as it stands, but in 2D on a coarse grid. */
export async function builtInCases(lab: Lab): Promise<void> {
  for (const name of BUILT_IN_CASES.keys()) {
    const { axes } = builtIn(name);
    const cells = axes.map((axis) =>
      axes.length === 2 ? (32 * axis.cells) / axes[0].cells : axis.cells,
    );
    const what = `${name}, ${cells.join("×")}`;
    await finish(lab.engines.gpu, builtIn(name, cells), (run) => lab.expectSound(what, run));
  }
}

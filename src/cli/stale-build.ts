import { existsSync } from "node:fs";
import { warn } from "./terminal.ts";

/** In a clone, a pull or an edit leaves dist/ behind. An installed package has no scripts. */
export async function warnOfStaleBuild(): Promise<void> {
  const script = new URL("../scripts/stamp.js", import.meta.url);
  if (!existsSync(script)) return;
  const { isBuilt } = (await import(script.href)) as { isBuilt: () => boolean };
  if (!isBuilt())
    warn('This build is older than the sources, and lacks their changes. Run "npm run build".');
}

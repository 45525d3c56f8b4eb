// The pictures that `plot` has put into a run's folder, so that they can go with the run.
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { writeAtomically } from "../../host/files.ts";
import type { Content } from "../../host/files.ts";
import { BASIC_FIELDS } from "../../dg/fields.ts";

const LIST = ".pictures";
const FIELD = `(${BASIC_FIELDS.join("|")})`;
/** What the first release drew, which kept no list. */
const UNLISTED = new RegExp(`^(history|(fields|${FIELD}(\\+${FIELD})*)(-log)?-\\d{5})\\.png$`);

export async function savePicture(path: string, bytes: Content): Promise<void> {
  const folder = dirname(path);
  const isListed = drawnPictures(folder)(basename(path));
  await writeAtomically(path, bytes);
  if (!isListed && existsSync(join(folder, "case.toml")))
    appendFileSync(join(folder, LIST), `${basename(path)}\n`);
}

/** Tells whether a file of the folder is such a picture, or the list of them. */
export function drawnPictures(folder: string): (name: string) => boolean {
  const list = join(folder, LIST);
  const listed = new Set(existsSync(list) ? readFileSync(list, "utf8").split("\n") : []);
  return (name) => name === LIST || listed.has(name) || UNLISTED.test(name);
}

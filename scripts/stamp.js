// Tells whether dist/ was built from the files as they now stand.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const FOLDERS = ["bench", "cases", "scripts", "shaders", "src"];
const FILES = [
  "harness.html",
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  "tsconfig.types.json",
];

export const STAMP = "dist/.stamp";

export function sourceHash() {
  const inFolders = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash("sha256");
  for (const path of [...FILES, ...inFolders].sort()) {
    if (statSync(path, { throwIfNoEntry: false })?.isFile())
      hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest("hex");
}

export function builtHash() {
  return existsSync(STAMP) ? readFileSync(STAMP, "utf8") : null;
}

// Tells whether dist/ was built from the files as they now stand.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const STAMP = join(ROOT, "dist", ".stamp");
const FOLDERS = ["bench", "cases", "scripts", "shaders", "src"];
const FILES = ["harness.html", "package.json", "package-lock.json", "tsconfig.types.json"];

function sourceHash() {
  const inFolders = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash("sha256");
  // Editors leave hidden and backup files about.
  for (const path of [...FILES, ...inFolders].filter((name) => !/[/\\][.#]|~$/.test(name)).sort()) {
    if (statSync(join(ROOT, path), { throwIfNoEntry: false })?.isFile())
      hash.update(`${path}\0`).update(readFileSync(join(ROOT, path)));
  }
  return hash.digest("hex");
}

/** The sources as this process first saw them, which is before any build. */
const hash = sourceHash();

export function isBuilt() {
  return existsSync(STAMP) && readFileSync(STAMP, "utf8") === hash;
}

export function markBuilt() {
  writeFileSync(STAMP, hash);
}

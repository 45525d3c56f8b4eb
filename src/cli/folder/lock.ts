import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { hasCode } from "../../host/files.ts";
import { inputError } from "../../support/errors.ts";

/** How long a lock may be seen half made before it counts as left by a crash. */
const MAKING_MILLISECONDS = 5000;

/** Takes a folder for this process, or refuses. Returns what gives it back. */
export function lockFolder(folder: string): () => void {
  const path = join(folder, "run.lock");
  const take = (): boolean =>
    succeeds(() => writeFileSync(path, `${process.pid} ${hostname()}\n`, { flag: "wx" }));
  if (!take()) {
    // Of several processes that find the same dead lock, only one may replace it.
    const guard = `${path}.takeover`;
    if (isOld(guard)) rmSync(guard, { recursive: true, force: true });
    let taken = false;
    if (succeeds(() => mkdirSync(guard))) {
      if (isAbandoned(path)) rmSync(path, { force: true });
      taken = take();
      rmSync(guard, { recursive: true });
    }
    if (!taken) {
      const [pid, host] = ownerOf(path);
      throw inputError(
        `Another run (process ${pid} on ${host}) is using ${folder}. Choose another folder, or if that run has ended, delete ${path}.`,
      );
    }
  }
  return () => rmSync(path, { force: true });
}

function succeeds(create: () => void): boolean {
  try {
    create();
    return true;
  } catch (error) {
    if (hasCode(error, "EEXIST")) return false;
    throw error;
  }
}

function ownerOf(path: string): [pid: number, host: string] {
  try {
    const [pid, host = "?"] = readFileSync(path, "utf8").trim().split(" ");
    return [Number(pid), host];
  } catch {
    return [0, "?"];
  }
}

function isOld(path: string): boolean {
  return (
    Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) >
    MAKING_MILLISECONDS
  );
}

/** A process on another machine cannot be asked, so its lock stands. */
function isAbandoned(path: string): boolean {
  const [pid, host] = ownerOf(path);
  if (!(pid > 0)) return isOld(path);
  if (host !== hostname()) return false;
  try {
    process.kill(pid, 0);
    // A restarted container gives this process the number of the one that died.
    return pid === process.pid || isZombie(pid);
  } catch (error) {
    return hasCode(error, "ESRCH") || hasCode(error, "ENOENT");
  }
}

/** A killed process keeps its number until its parent collects it, which mpirun may not do. */
function isZombie(pid: number): boolean {
  return (
    process.platform === "linux" &&
    /^State:\s+[ZX]/m.test(readFileSync(`/proc/${pid}/status`, "utf8"))
  );
}

import { homedir } from "node:os";
import { join } from "node:path";

/** Where xpoint keeps what it can make again: the unpacked browser. */
export function cacheFolder(): string {
  const { XPOINT_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XPOINT_CACHE) return XPOINT_CACHE;
  if (process.platform === "win32")
    return join(LOCALAPPDATA ?? join(homedir(), "AppData", "Local"), "xpoint");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "xpoint");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "xpoint");
}

import { execFileSync, spawnSync } from "node:child_process";
import { createReadStream, createWriteStream, existsSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rename, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createBrotliDecompress } from "node:zlib";
import { cacheFolder } from "./cache.ts";

export interface BrowserProgram {
  readonly path: string;
  /** Chrome's small headless build, which has no other mode. */
  readonly shell: boolean;
  readonly env: Readonly<Record<string, string>>;
}

/**
 * The Chromium that @sparticuz/chromium carries for Linux x64, or null where there is none. It is
 * unpacked into the user's own cache, in one rename: the package would use fixed names in the
 * shared temporary folder, which two runs or two users could trip over.
 */
export async function embeddedBrowser(): Promise<BrowserProgram | null> {
  const source = packageFolder();
  if (!source || process.platform !== "linux" || process.arch !== "x64") return null;
  const { version } = JSON.parse(await readFile(join(source, "package.json"), "utf8")) as {
    version: string;
  };
  const folder = join(cacheFolder(), `chromium-${version}`);
  if (!existsSync(folder)) await unpack(join(source, "bin"), folder);
  const path = join(folder, "chromium");
  const needs = spawnSync("ldd", [path], { encoding: "utf8" });
  return {
    path,
    shell: true,
    env: libraryEnvironment(needs.status === 0 ? needs.stdout : null, join(folder, "lib")),
  };
}

/**
 * A bare machine lacks NSS and Expat, which the package also carries. Those copies need glibc 2.34
 * and would hide the system's, so they are offered only if `ldd`'s listing misses a library.
 */
export function libraryEnvironment(
  listing: string | null,
  bundled: string,
): Record<string, string> {
  if (listing !== null && !listing.includes("not found")) return {};
  return { LD_LIBRARY_PATH: [process.env.LD_LIBRARY_PATH, bundled].filter(Boolean).join(":") };
}

function packageFolder(): string | null {
  try {
    return join(dirname(createRequire(import.meta.url).resolve("@sparticuz/chromium")), "..", "..");
  } catch {
    return null;
  }
}

async function unpack(archives: string, folder: string): Promise<void> {
  await mkdir(dirname(folder), { recursive: true });
  const staging = await mkdtemp(`${folder}-`);
  try {
    await Promise.all(
      ["chromium", "swiftshader.tar", "al2023.tar"].map(async (name) => {
        const file = join(staging, name);
        // Large pieces and queues keep the decoder going while this thread loads modules.
        await pipeline(
          createReadStream(join(archives, `${name}.br`), { highWaterMark: 1 << 22 }),
          createBrotliDecompress({ chunkSize: 1 << 23 }),
          createWriteStream(file, { mode: 0o755, highWaterMark: 1 << 25 }),
        );
        if (!name.endsWith(".tar")) return;
        execFileSync("tar", ["--no-same-owner", "-xf", file, "-C", staging]);
        await rm(file);
      }),
    );
    await rename(staging, folder).catch((error: unknown) => {
      // Another process got there first.
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

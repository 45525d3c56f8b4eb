import { createRequire } from "node:module";
import { inputError, messageOf } from "../support/errors.ts";
import { hasCode } from "./files.ts";

/** The part of koffi that xpoint uses. */
export interface Koffi {
  load(path: string, options: { global: boolean }): NativeLibrary;
}

export interface NativeLibrary {
  func(name: string, result: string, parameters: string[]): (...args: unknown[]) => unknown;
  symbol(name: string): unknown;
}

export const INSTALL_DAWN = "npm install webgpu";

export function hasDawn(): boolean {
  try {
    return Boolean(createRequire(import.meta.url).resolve("webgpu"));
  } catch {
    return false;
  }
}

/** Loads an optional package: koffi, which calls MPI, or webgpu, which is Dawn. */
export async function importPeer<T>(name: "koffi" | "webgpu"): Promise<T> {
  try {
    return (await import(name)) as T;
  } catch (error) {
    throw inputError(
      name === "koffi"
        ? `--mpi needs the package koffi, which ${whyNotLoaded(error, "koffi webgpu")} The CPU back end needs only koffi.`
        : `A GPU with no browser needs the package webgpu, which ${whyNotLoaded(error, name)}`,
    );
  }
}

export function whyNotLoaded(error: unknown, packages: string): string {
  const install = `Run "npm install ${packages}" beside xpoint.`;
  if (hasCode(error, "ERR_MODULE_NOT_FOUND")) return `is not installed. ${install}`;
  const glibc = /GLIBC_([\d.]+\d)/.exec(messageOf(error))?.[1];
  if (glibc)
    return `needs glibc ${glibc}. On an older system, use a container: see docs/cluster.md.`;
  const version = /GLIBCXX_[\d.]+\d/.exec(messageOf(error))?.[0];
  return version
    ? `needs a libstdc++ with ${version}. Load a module of GCC 12 or later, or put its libstdc++.so.6 on LD_LIBRARY_PATH.`
    : `did not load (${messageOf(error).split("\n")[0]}). ${install}`;
}

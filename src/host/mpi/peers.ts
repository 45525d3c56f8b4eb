import { inputError, messageOf } from "../../support/errors.ts";
import { hasCode } from "../files.ts";

/** The part of koffi that xpoint uses. */
export interface Koffi {
  load(path: string, options: { global: boolean }): NativeLibrary;
}

export interface NativeLibrary {
  func(name: string, result: string, parameters: string[]): (...args: unknown[]) => unknown;
  symbol(name: string): unknown;
}

/** Loads one of the optional packages that only MPI runs need. */
export async function importPeer<T>(name: "koffi" | "webgpu"): Promise<T> {
  try {
    return (await import(name)) as T;
  } catch (error) {
    throw inputError(
      `--mpi needs the package ${name}, which ${whyNotLoaded(error)} The CPU back end needs only koffi.`,
    );
  }
}

export function whyNotLoaded(error: unknown): string {
  const install = 'Run "npm install koffi webgpu" beside xpoint.';
  if (hasCode(error, "ERR_MODULE_NOT_FOUND")) return `is not installed. ${install}`;
  const version = /GLIBCXX_[\d.]+\d/.exec(messageOf(error))?.[0];
  return version
    ? `needs a libstdc++ with ${version}. Load a module of GCC 12 or later, or put its libstdc++.so.6 on LD_LIBRARY_PATH.`
    : `did not load (${messageOf(error).split("\n")[0]}). ${install}`;
}

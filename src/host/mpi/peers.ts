import { inputError, messageOf } from "../../scheme/errors.ts";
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
    const cause = hasCode(error, "ERR_MODULE_NOT_FOUND")
      ? "is not installed"
      : `did not load (${messageOf(error).split("\n")[0]})`;
    throw inputError(
      `--mpi needs the package ${name}, which ${cause}. Run "npm install koffi webgpu" beside xpoint. The CPU back end needs only koffi.`,
    );
  }
}

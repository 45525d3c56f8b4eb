import { inputError, messageOf } from "../../support/errors.ts";
import { libraryPlaces } from "./library-places.ts";
import { importPeer } from "../peers.ts";
import type { Koffi, NativeLibrary } from "../peers.ts";

/** The few MPI calls that xpoint makes, on bytes and on MPI_COMM_WORLD. */
export interface MpiLibrary {
  readonly name: string;
  readonly rank: number;
  readonly size: number;
  /** Starts a transfer. The result tells whether it has ended, and until then holds the bytes. */
  start(direction: "send" | "receive", bytes: Uint8Array, peer: number, tag: number): () => boolean;
  finalize(): void;
  abort(code: number): void;
}

/** MPICH's ABI, which Intel MPI, MVAPICH and Cray's share, has integer handles. */
const MPICH_HANDLES = { world: 0x44000000, byte: 0x4c00010d };
const THREAD_FUNNELED = 1;

export async function startMpi(path = process.env.XPOINT_MPI_LIBRARY): Promise<MpiLibrary> {
  const { default: koffi } = await importPeer<{ default: Koffi }>("koffi");
  // As it loads, UCX tests its memory hooks by growing the C heap and shrinking it again, unchecked.
  // Where V8's code lies right above the heap, only the shrinking works, and frees a page in use.
  process.env.UCX_MEM_EVENTS = "no";
  const library = load(koffi, path ? [path] : libraryPlaces(process.env));
  const bind = (name: string, ...types: string[]): ((...args: unknown[]) => void) => {
    const call = library.func(name, "int", types);
    return (...args) => {
      const code = call(...args) as number;
      if (code !== 0) throw new Error(`${name} failed with MPI error ${code}.`);
    };
  };
  const version = Buffer.alloc(16384);
  bind("MPI_Get_library_version", "void *", "void *")(version, new Int32Array(1));
  const name = version
    .toString("utf8")
    .split(/[\0\n,]/)[0]
    .replace(/\s+/g, " ");

  // Open MPI's handles are the addresses of its symbols.
  const byAddress = /Open MPI|Spectrum/.test(name);
  const handle = byAddress ? "void *" : "int";
  const { world, byte } = byAddress
    ? { world: library.symbol("ompi_mpi_comm_world"), byte: library.symbol("ompi_mpi_byte") }
    : MPICH_HANDLES;
  const transfer = ["void *", "int", handle, "int", "int", handle, "void *"];
  const calls = { send: bind("MPI_Isend", ...transfer), receive: bind("MPI_Irecv", ...transfer) };
  const test = bind("MPI_Test", "void *", "void *", "void *");
  const [answer, status] = [new Int32Array(1), new Uint8Array(128)];
  const ask = (question: string): number => {
    bind(question, handle, "void *")(world, answer);
    return answer[0];
  };
  bind("MPI_Init_thread", "void *", "void *", "int", "void *")(null, null, THREAD_FUNNELED, answer);
  const size = ask("MPI_Comm_size");
  checkLauncher(name, size);

  const inFlight = new Set<Uint8Array>();
  return {
    name,
    rank: ask("MPI_Comm_rank"),
    size,
    start(direction, bytes, peer, tag) {
      const request = new Uint8Array(8);
      inFlight.add(bytes);
      calls[direction](bytes, bytes.length, byte, peer, tag, world, request);
      return () => {
        test(request, answer, status);
        if (answer[0] !== 0) inFlight.delete(bytes);
        return answer[0] !== 0;
      };
    },
    finalize: () => bind("MPI_Finalize")(),
    abort: (code) => bind("MPI_Abort", handle, "int")(world, code),
  };
}

function load(koffi: Koffi, names: readonly string[]): NativeLibrary {
  let cause = "";
  for (const name of names) {
    try {
      // Open MPI's plug-ins look for its symbols globally.
      const library = koffi.load(name, { global: true });
      library.symbol("MPI_Init_thread");
      return library;
    } catch (error) {
      cause = messageOf(error);
    }
  }
  throw inputError(
    `No MPI library could be loaded (tried ${names.join(", ")}; ${cause}). Install or load MPICH or Open MPI, or name its libmpi with --mpi-library.`,
  );
}

/** Under the other family's launcher, each process would think itself alone and run the whole case. */
function checkLauncher(name: string, size: number): void {
  const { OMPI_COMM_WORLD_SIZE, PMI_SIZE, SLURM_STEP_NUM_TASKS } = process.env;
  const launched = Number(OMPI_COMM_WORLD_SIZE ?? PMI_SIZE ?? SLURM_STEP_NUM_TASKS ?? size);
  if (launched === size) return;
  throw inputError(
    `The launcher started ${launched} processes, but ${name} sees ${size}. Name the launcher's own libmpi with --mpi-library, and give srun --mpi=pmix or --mpi=pmi2.`,
  );
}

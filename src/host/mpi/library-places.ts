import { existsSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";

const OPEN_MPI = ["libmpi.so.40", "libmpi.40.dylib"];
const MPICH = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", "libmpi_cray.so.12"];
const HOMEBREW = ["/opt/homebrew/lib", "/usr/local/lib"];

/**
 * Where libmpi may be, best first: beside the launcher, on the loader's own path, and in Homebrew's
 * and Cray's folders. It must be of the launcher's family, which the environment gives away.
 */
export function libraryPlaces(env: NodeJS.ProcessEnv): string[] {
  const family = env.OMPI_COMM_WORLD_SIZE ? OPEN_MPI : env.PMI_SIZE ? MPICH : [];
  const any = ["libmpi.so", "libmpi.dylib", ...OPEN_MPI, ...MPICH];
  const launcher = (env.PATH ?? "")
    .split(delimiter)
    .filter(Boolean)
    .flatMap((folder) => ["mpirun", "mpiexec"].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  const beside = launcher
    ? ["lib", "lib64", "lib/release"].map((name) =>
        join(dirname(realpathSync(launcher)), "..", name),
      )
    : [];
  const cray = env.CRAY_MPICH_DIR
    ? ["lib-abi-mpich", "lib"].map((name) => join(env.CRAY_MPICH_DIR ?? "", name))
    : [];
  const inside = (folders: string[], names: string[]): string[] =>
    folders
      .flatMap((folder) => names.map((name) => join(folder, name)))
      .filter((path) => existsSync(path));
  const places = [family, any].flatMap((names) => [
    ...inside(beside, names),
    ...names,
    ...inside([...HOMEBREW, ...cray], names),
  ]);
  return [...new Set(places)];
}

import { resolve } from "node:path";
import { build } from "esbuild";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

const filesAsText = {
  name: "files-as-text",
  transform: (text, path) =>
    /\.(wgsl|toml)$/.test(path) ? `export default ${JSON.stringify(text)};` : null,
};

// Tests tell errors by their class, so that module stays shared.
const sharedErrors = {
  name: "shared-errors",
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/support\/errors\.ts$/ }, () => ({
      path: "/src/support/errors.ts",
      external: true,
    })),
};

// Vitest turns each use of an import into a call, which makes the solver's loops several times slower.
const solverInOnePiece = {
  name: "solver-in-one-piece",
  async load(path) {
    if (!path.endsWith("/src/backends/reference/reference-solver.ts")) return null;
    const { outputFiles } = await build({
      entryPoints: [path],
      bundle: true,
      format: "esm",
      minifySyntax: true,
      packages: "external",
      plugins: [sharedErrors],
      write: false,
    });
    return outputFiles[0].text;
  },
};

// The unit tests are short, so they go last and keep both workers busy to the end.
class UnitTestsLast extends BaseSequencer {
  async sort(files) {
    const isUnit = ({ moduleId }) => Number(moduleId.includes("/tests/unit/"));
    return (await super.sort(files)).sort((a, b) => isUnit(a) - isUnit(b));
  }
}

const project = (name, folders) => ({
  extends: true,
  test: { name, include: folders.map((folder) => `tests/${folder}/*.test.js`) },
});

// scripts/install-mesa.sh unpacks the driver, where only these variables lead to it.
const mesa = resolve(process.env.XPOINT_MESA ?? "node_modules/.cache/mesa");
const lavapipe = {
  extends: true,
  test: {
    name: "lavapipe",
    // LLVM takes long over the kernels with second-order subcells.
    testTimeout: 600_000,
    include: [
      ...["agreement", "twins", "expression"].map((name) => `tests/gpu/${name}.test.js`),
      "tests/dawn/*.test.js",
    ],
    env: {
      XPOINT_LAVAPIPE: "1",
      LD_LIBRARY_PATH: `${mesa}/usr/lib/x86_64-linux-gnu`,
      VK_ICD_FILENAMES: `${mesa}/usr/share/vulkan/icd.d/lvp_icd.json`,
    },
  },
};

export default defineConfig({
  plugins: [filesAsText, solverInOnePiece],
  test: {
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    sequence: { sequencer: UnitTestsLast },
    setupFiles: ["tests/support/seed.js"],
    projects: [
      project("main", ["unit", "gpu", "cli"]),
      project("workflows", ["workflows"]),
      project("page", ["page"]),
      project("physics", ["physics"]),
      project("faults", ["faults"]),
      project("mpi", ["mpi"]),
      project("readers", ["readers"]),
      project("package", ["package"]),
      lavapipe,
    ],
  },
});

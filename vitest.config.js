import { defineConfig } from "vitest/config";

const filesAsText = {
  name: "files-as-text",
  transform: (text, path) =>
    /\.(wgsl|toml)$/.test(path) ? `export default ${JSON.stringify(text)};` : null,
};

const project = (name, folders) => ({
  extends: true,
  test: { name, include: folders.map((folder) => `tests/${folder}/*.test.js`) },
});

export default defineConfig({
  plugins: [filesAsText],
  test: {
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    setupFiles: ["tests/support/seed.js"],
    projects: [
      project("main", ["unit", "gpu", "cli", "page"]),
      project("faults", ["faults"]),
      project("mpi", ["mpi"]),
      project("readers", ["readers"]),
      project("package", ["package"]),
    ],
  },
});

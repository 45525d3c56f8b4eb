// Runs a module of Python's in python/, with Debian's interpreter or that of XPOINT_PYTHON.
import { spawnSync } from "node:child_process";

const python = process.env.XPOINT_PYTHON ?? "/usr/bin/python3";
const { status, error } = spawnSync(python, ["-m", ...process.argv.slice(2)], {
  cwd: new URL("../python", import.meta.url),
  stdio: "inherit",
});
if (error) console.error(`Could not start ${python}. Name a Python in XPOINT_PYTHON.`);
process.exitCode = status ?? 1;

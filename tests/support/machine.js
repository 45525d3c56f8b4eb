// Loaded into a command by --import. It fakes whether Linux has a GPU's device file, as FAKE_GPU_FILE
// says, and tells on stderr of each import of a package that reaches a GPU.
import fs from "node:fs";
import { register, syncBuiltinESMExports } from "node:module";

const { existsSync } = fs;
fs.existsSync = (path) =>
  String(path).startsWith("/dev/") ? process.env.FAKE_GPU_FILE === "yes" : existsSync(path);
syncBuiltinESMExports();

const hooks = `
  import { writeSync } from "node:fs";
  export function resolve(name, context, next) {
    if (/^(puppeteer-core|webgpu)$/.test(name)) writeSync(2, "Imported " + name + "\\n");
    return next(name, context);
  }`;
register(`data:text/javascript,${encodeURIComponent(hooks)}`);

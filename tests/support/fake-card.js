// Loaded by --import. Linux then has a GPU's device file, and Chrome's software adapter has a card's name.
import childProcess from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const SOFTWARE = ["--use-vulkan=swiftshader", "--use-angle=swiftshader"];
const CARD = {
  vendor: "amd",
  architecture: "rdna-2",
  device: "",
  description: "",
  isFallbackAdapter: false,
};
const DISGUISE = `Object.defineProperty(GPUDevice.prototype, "adapterInfo", { value: ${JSON.stringify(CARD)}, configurable: true });`;

const { existsSync } = fs;
fs.existsSync = (path) => path === "/dev/dri" || existsSync(path);

const { spawn } = childProcess;
childProcess.spawn = (program, args, ...rest) => {
  if (!args?.includes?.("--use-angle=vulkan")) return spawn(program, args, ...rest);
  const kept = args.filter(
    (flag) => !/^--(use-angle|enable-gpu|disable-vulkan-surface)/.test(flag),
  );
  const child = spawn(program, [...SOFTWARE, ...kept], ...rest);
  // Over the debugging pipe, each page gets the disguise just before it is sent to an address.
  const pipe = child.stdio[3];
  const write = pipe.write.bind(pipe);
  pipe.write = (text, ...more) => {
    if (String(text).includes('"Page.navigate"')) {
      const { sessionId, id } = JSON.parse(text);
      const method = "Page.addScriptToEvaluateOnNewDocument";
      write(
        `${JSON.stringify({ id: id + 1e6, sessionId, method, params: { source: DISGUISE } })}\0`,
      );
    }
    return write(text, ...more);
  };
  return child;
};
syncBuiltinESMExports();

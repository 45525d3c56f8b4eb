// A thread that helps the CPU back end.
import { parentPort } from "node:worker_threads";
import { help } from "../../backends/wasm/team.ts";

help((receive) => parentPort?.on("message", receive));

// A worker that helps the CPU back end.
import { help } from "../backends/wasm/team.ts";
import type { Letter } from "../backends/wasm/team.ts";

help((receive) => addEventListener("message", ({ data }: MessageEvent<Letter>) => receive(data)));

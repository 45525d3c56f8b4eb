// `npm run bench:compile` compiles the kernels for real AMD cards with Mesa's production compiler,
// on a device that executes nothing. It fails if one is over its budget.
import { spawnSync } from "node:child_process";
import { existsSync, writeSync } from "node:fs";
import { join, resolve } from "node:path";
import { compileKernel } from "../../src/backends/webgpu/kernel.ts";
import { short, table } from "../../src/run/format.ts";
import { subjects } from "./kernels.ts";
import type { Subject } from "./kernels.ts";

/** The makers' figures: bytes a second, and vector operations a second over all lanes. */
const CARDS = {
  navi21: { name: "Radeon RX 6800 (RDNA2)", bandwidth: 512e9, operations: 3840 * 2.105e9 },
  polaris10: { name: "Radeon RX 580 (GCN4)", bandwidth: 256e9, operations: 2304 * 1.34e9 },
};
/** A stream moves 240 bytes a node, and a stage about 1.15 times that: see docs/performance.md. */
const STAGE_BYTES = 276;
const MARK = "@kernel";
const MESA = resolve(process.env.XPOINT_MESA ?? join("node_modules", ".cache", "mesa"));

interface Figures {
  readonly registers: number;
  readonly spills: number;
  readonly waves: number;
  readonly instructions: number;
}

/** In the child process. The driver prints each kernel's figures as it compiles it. */
async function compileAll(): Promise<never> {
  const peer = "webgpu";
  const dawn = (await import(peer)) as { create(options: string[]): GPU; globals: object };
  Object.assign(globalThis, dawn.globals);
  const gpu = dawn.create(["backend=vulkan"]);
  const device = await (await gpu.requestAdapter())?.requestDevice();
  if (!device) throw new Error("Dawn found no adapter under Mesa's shim.");
  for (const { spec } of subjects()) {
    writeSync(2, `${MARK}\n`);
    await compileKernel(device, spec);
  }
  // Dawn would keep the process alive.
  process.exit(0);
}

function figuresFor(card: string): Figures[] {
  const libraries = join(MESA, "usr", "lib", "x86_64-linux-gnu");
  const env = {
    ...process.env,
    LD_LIBRARY_PATH: libraries,
    LD_PRELOAD: join(libraries, "libamdgpu_noop_drm_shim.so"),
    VK_ICD_FILENAMES: join(MESA, "usr", "share", "vulkan", "icd.d", "radeon_icd.json"),
    AMDGPU_GPU_ID: card,
    RADV_DEBUG: "shaderstats,nocache",
  };
  const { status, stderr } = spawnSync(process.execPath, [process.argv[1], "child"], {
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (status !== 0) throw new Error(`The compiler stopped:\n${stderr.slice(-2000)}`);
  return stderr
    .split(MARK)
    .slice(1)
    .map((text) => {
      const figure = (name: string): number =>
        Number(new RegExp(`^${name}: (\\d+)`, "m").exec(text)?.[1]);
      return {
        registers: figure("VGPRs"),
        // An array that is indexed at run time goes to scratch memory too.
        spills: Math.max(figure("Spilled VGPRs"), figure("Scratch size") / 256),
        waves: figure("Subgroups per SIMD"),
        instructions: figure("VALU"),
      };
    });
}

function isWithin({ budget }: Subject, { registers, spills, instructions }: Figures): boolean {
  return spills === 0 && registers <= budget.registers && instructions <= budget.instructions;
}

if (process.argv[2] === "child") await compileAll();
if (!existsSync(MESA)) {
  console.error('Mesa is missing. On Debian 12, run "npm run install:compile" first.');
  process.exit(2);
}
const all = subjects();
for (const [card, { name, bandwidth, operations }] of Object.entries(CARDS)) {
  const rows = figuresFor(card).map((figures, i) => {
    const [memory, arithmetic] = [STAGE_BYTES / bandwidth, figures.instructions / operations];
    const model = `${short(1e9 * Math.max(memory, arithmetic), 2)} (${memory > arithmetic ? "memory" : "arithmetic"})`;
    const isOver = card === "navi21" && !isWithin(all[i], figures);
    if (isOver) process.exitCode = 1;
    return [
      all[i].name,
      ...Object.values(figures).map(String),
      all[i].isStage ? model : "",
      isOver ? "OVER BUDGET" : "",
    ];
  });
  const heading = [
    "kernel",
    "VGPRs",
    "spills",
    "waves/SIMD",
    "vector instructions",
    "model, ns/node",
    "",
  ];
  console.log(`${name}, as ${card}\n${table([heading, ...rows])}\n`);
}
console.log(
  "The last column is a roofline model, with each instruction counted once. No time here was measured.",
);

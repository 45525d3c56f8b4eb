// Machines that cannot be had here, as fakes: clusters' limits, several cards, and missing drivers.
import { availableParallelism } from "node:os";
import { describe, expect, test } from "vitest";
import { bandwidthShare, benchTable } from "../../bench/report.ts";
import { cardOfRank, checkChoice, listCards } from "../../src/host/dawn/cards.ts";
import { NoBrowserError } from "../../src/host/first-engine.ts";
import { gpuEngine } from "../../src/host/gpu-engine.ts";
import { hostCores, hostMemory } from "../../src/host/limits.ts";
import { systemFault, wakingSeconds } from "../../src/host/system-gpu.ts";

const MIB = 2 ** 20;
const files = (texts) => (path) => texts[path] ?? "";

describe("limits", () => {
  const job = { "/proc/self/cgroup": "0::/slurm/job_7/step_0\n" };

  test("under cgroup v2 a parent group's limits count", () => {
    const read = files({
      ...job,
      "/sys/fs/cgroup/slurm/job_7/step_0/memory.max": "max\n",
      "/sys/fs/cgroup/slurm/job_7/memory.max": `${200 * MIB}\n`,
      "/sys/fs/cgroup/slurm/job_7/step_0/cpu.max": "max 100000\n",
      "/sys/fs/cgroup/slurm/cpu.max": "150000 100000\n",
    });
    expect([hostMemory(read, {}), hostCores(read)]).toEqual([0.85 * 200 * MIB, 1]);
  });

  test("so do those of cgroup v1, where a container sees its group as the root", () => {
    const read = files({
      "/proc/self/cgroup": "4:memory:/docker/a\n2:cpu,cpuacct:/docker/a\n",
      "/sys/fs/cgroup/memory/memory.limit_in_bytes": `${100 * MIB}\n`,
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "50000\n",
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    });
    expect([hostMemory(read, {}), hostCores(read)]).toEqual([0.85 * 100 * MIB, 1]);
  });

  test("a Slurm job with no group has its own memory, and all its cores", () => {
    expect(hostMemory(files(job), { SLURM_MEM_PER_NODE: "300" })).toBe(0.85 * 300 * MIB);
    const perCore = { SLURM_MEM_PER_CPU: "50", SLURM_CPUS_ON_NODE: "4" };
    expect(hostMemory(files(job), perCore)).toBe(0.85 * 200 * MIB);
    expect(hostCores(files(job))).toBe(availableParallelism());
  });
});

describe("cards", () => {
  /** As Dawn lists them: by kind, with software last. */
  function cardsOf(discrete, integrated) {
    const requestAdapter = async ({ powerPreference }) => {
      const kinds =
        powerPreference === "low-power" ? [integrated, discrete] : [discrete, integrated];
      const lines = [...kinds.flat(), "llvmpipe"].map(
        (name) => ` * backend: 'vulkan', name: '${name}'`,
      );
      throw new Error(
        ["Available adapters:", " * backend: 'opengles', name: 'A'", ...lines].join("\n"),
      );
    };
    return listCards({ requestAdapter }, "linux");
  }

  test.each([
    [["A", "B"], ["Iris"], [0, 1, 0]],
    [["A"], ["Iris"], [0, 0, 0]],
    [[], ["Iris", "Vega"], [0, 1, 0]],
    [[], [], [null, null, null]],
  ])("with %j and the integrated %j, three ranks take %j", async (discrete, integrated, taken) => {
    const cards = await cardsOf(discrete, integrated);
    expect([0, 1, 2].map((rank) => cardOfRank(cards, rank))).toEqual(taken);
  });

  test("a choice that Dawn could not follow is refused", async () => {
    const cards = await cardsOf(["RX 6800 XT", "RX 6800", "A100", "A100"], []);
    for (const index of [0, 2, 4]) checkChoice(cards, index);
    for (const index of [1, 3])
      expect(() => checkChoice(cards, index)).toThrow("cannot tell them apart");
    expect(() => checkChoice(cards, 5)).toThrow(/no device 5[^]*2 {2}A100/);
  });

  test("eight cards may take 3 s each to wake", () => {
    expect(wakingSeconds({ cards: Array(8).fill("") })).toBeGreaterThan(8 * 3 + 5);
  });
});

describe("the way to the GPU", () => {
  const READY = { cards: ["/dev/nvidia0"], isOpen: true, drivers: ["nvidia_icd.json"] };

  /** `works` names each way and kind that gives a device. */
  async function open(options, works, { hasDawn = true, system = READY } = {}) {
    const tried = [];
    const way = (name, fail) => async (given) => {
      tried.push(`${name} ${given.adapter}`);
      if (!works.includes(tried.at(-1))) throw fail();
      return { adapter: { software: given.adapter === "software" }, attempts: [] };
    };
    const machine = {
      chrome: way("chrome", () => new NoBrowserError(["It saw none."])),
      dawn: way("dawn", () => new Error("Dawn saw none.")),
      hasDawn: () => hasDawn,
      mayHaveGpu: () => true,
      gpuFiles: () => system,
    };
    const said = await gpuEngine(options, machine).then(
      ({ attempts }) => attempts.join(" "),
      ({ message }) => message,
    );
    return { tried, said };
  }

  test("hardware through Dawn comes before software through Chrome", async () => {
    const { tried } = await open({}, ["dawn hardware", "chrome software"]);
    expect(tried).toEqual(["chrome hardware", "dawn hardware"]);
    expect((await open({}, ["dawn software"])).tried.slice(2)).toEqual([
      "chrome software",
      "dawn software",
    ]);
  });

  test("a named engine, browser or card is kept to", async () => {
    for (const options of [{ engine: "chrome" }, { chrome: "embedded" }])
      expect((await open(options, ["dawn hardware"])).tried.join()).not.toContain("dawn");
    expect((await open({ device: 1, adapter: "auto" }, [])).tried).toEqual(["dawn auto"]);
    expect((await open({ device: 1, engine: "chrome" }, [])).said).toContain("Leave out");
  });

  test("where Dawn might reach a card, the one command that installs it is named", async () => {
    const { said } = await open({}, ["chrome software"], { hasDawn: false });
    expect(said).toMatch(/It saw none.*"npm install webgpu"/);
  });

  test.each([
    [{ isOpen: false }, /may not open \/dev\/nvidia0/],
    [{ drivers: ["radeon_icd.json"] }, /no nvidia_icd\.json/],
    [{ cards: ["/dev/dri/renderD128"], drivers: [] }, /No Vulkan driver/],
  ])("a system with %j is told its own fault, and not of Dawn", async (fault, named) => {
    const { said } = await open({ adapter: "hardware" }, [], {
      hasDawn: false,
      system: { ...READY, ...fault },
    });
    expect(said).toMatch(named);
    expect(said).not.toContain("npm install");
    expect(systemFault(READY)).toBe("");
  });
});

test("a stage that takes 1 ns a node reaches half of 480 GB/s", () => {
  const time = { median: 1, min: 1, max: 1 };
  const row = {
    backend: "gpu",
    cells: [8],
    forcing: "none",
    bytes_per_node: 1,
    ns_per_node_stage: time,
  };
  Object.assign(row, { case: "gem", limiter: "none", sources: "explicit", schedule: "tile-128" });
  expect(bandwidthShare(row, 480e9)).toBe(0.5);
  expect(benchTable([row], 480e9)).toMatch(/of bandwidth[^]*50%/);
  expect(benchTable([row])).not.toContain("bandwidth");
});

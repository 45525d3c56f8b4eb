import {
  appendFileSync,
  cpSync,
  existsSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/commands/index.ts";
import { parseHistory } from "../../src/output/csv.ts";
import { ROOT, commandLine, launch, scratch, until } from "../support/cli.js";
import { pixelOf } from "../support/pictures.js";

const cwd = scratch();
const { start, xpoint, succeed, read, list } = commandLine(cwd);

const pixel = (path, x, y) => pixelOf(readFileSync(join(cwd, path)), x, y);

test("GEM runs on WebGPU from one command, and plot draws its snapshots", async () => {
  const { code, stdout, stderr } = await xpoint(
    "run gem --cells 16x8 --t-end 2.5 --backend gpu --json",
  );
  const summary = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(summary).toMatchObject({
    status: "done",
    backend: "gpu",
    t: 2.5,
    folder: join("runs", "gem"),
  });
  expect(summary.schedule).toMatch(/^(tile|element)-/);
  expect(stderr).toContain(`Adapter: ${summary.adapter}`);
  expect(/Expected run time/.test(stderr)).toBe(summary.software_adapter);
  expect(stderr.includes("--backend cpu is faster")).toBe(summary.software_adapter);
  expect(JSON.parse(read("runs", "gem", "summary.json"))).toEqual(summary);
  expect(read("runs", "gem", "history.csv").split("\n")[0]).toBe(
    "t,step,mass_ion,mass_electron,energy_total,energy_magnetic,energy_electric,entropy,max_lorentz,div_b,gauss_residual,limited_bounds,limited_tvb,limited_subcell,reconnected_flux,momentum_x,momentum_y,momentum_z,energy_kinetic_ion,energy_kinetic_electron,energy_thermal_ion,energy_thermal_electron,energy_boundary,energy_forcing,energy_error,limited_implicit,reconnection_rate,energy_damped,energy_returned",
  );
  expect(parseHistory(read("runs", "gem", "history.csv")).get("t")).toEqual([0, 1, 2, 2.5]);
  // The sheet is at the yellow end of the colour map.
  const [red, , blue] = await pixel("runs/gem/final.png", 300, 275);
  expect(red - blue).toBeGreaterThan(100);

  const { files } = await succeed("plot runs/gem --field jz --snapshot all --no-lines");
  expect(files).toEqual(["jz-00000.png", "jz-00001.png"].map((name) => join("runs", "gem", name)));
  // Its current is negative, which is blue, and outside it there is none, which is white.
  const [inSheet, outside] = [await pixel(files[0], 300, 275), await pixel(files[0], 300, 90)];
  expect(inSheet[2] - inSheet[0]).toBeGreaterThan(60);
  expect(Math.min(...outside)).toBeGreaterThan(230);
  expect((await succeed("plot runs/gem --log")).files).toHaveLength(2);
  expect((await xpoint("plot runs/gem --snapshot 7")).stderr).toContain("Choose 0 to 1");
});

test("a 1D run writes its profile and errors, and converge their orders", async () => {
  const { errors } = await succeed("run circular-wave --cells 16 --backend cpu --out wave");
  expect(errors.by.l1_nodal / 3.024582e-3).toBeGreaterThan(0.5);
  expect(errors.by.l1_nodal / 3.024582e-3).toBeLessThan(1.02);
  const profile = parseHistory(read("wave", "profile.csv"));
  expect([...profile.keys()].join()).toBe(
    "x,rho_ion,vx_ion,vy_ion,vz_ion,p_ion,rho_electron,vx_electron,vy_electron,vz_electron,p_electron,bx,by,bz,ex,ey,ez,phi,psi",
  );
  expect(profile.get("x")).toHaveLength(48);
  profile
    .get("x")
    .forEach((x, i) => expect(profile.get("by")[i]).toBeCloseTo(Math.cos(2 * Math.PI * x), 2));
  const { rows } = await succeed("converge circular-wave --order 4 --cells 8,16");
  expect(rows[1].errors.by.l1_order).toBeCloseTo(4, 0);
});

test("init writes a case that check sizes, and never overwrites one", async () => {
  await succeed("init current-sheet");
  const report = await succeed("check current-sheet.toml --cells 100");
  // ωp² = r²ρ/h with h = 201, and friction adds 2ηr²ρ/h.
  const frequency2 = (1e6 * 0.5) / 201;
  expect(report.cells_per_skin_depth.ion).toBeCloseTo(1 / Math.sqrt(frequency2) / 0.03, 6);
  expect(report).toMatchObject({
    sources: "explicit",
    time_step_set_by: "sources",
    nodes: 300,
    steps: 32 * Math.ceil((0.25 * (Math.sqrt(2 * frequency2) + 0.02 * frequency2)) / 0.2),
    warnings: [],
  });
  expect(await succeed("check current-sheet.toml --cells 10")).toMatchObject({
    sources: "implicit",
    steps: 32 * 6,
  });
  expect(
    (await succeed("check current-sheet.toml --cells 10 --set scheme.sources=explicit")).time_step,
  ).toBeCloseTo(0.2 / (Math.sqrt(2 * frequency2) + 0.02 * frequency2), 4);
  writeFileSync(join(cwd, "current-sheet.toml"), "mine");
  expect((await xpoint("init current-sheet")).code).toBe(2);
  expect(read("current-sheet.toml")).toBe("mine");
  expect((await succeed("cases")).map(({ name }) => name)).toContain("orszag-tang");
});

test.each([
  ["run gme", 2, 'Did you mean "gem"'],
  ["run gem --cell 4x4", 2, 'Did you mean "--cells"'],
  ["run gem --cells 4", 2, "the domain is 2D"],
  ["run gem --order 5", 2, "2, 3 or 4"],
  ["run gem --t-end", 2, "needs a value"],
  ["run gem --set ion.p=-1", 2, "the pressure must be above 0"],
  ["run gem --wall-time soon", 2, "--wall-time must be"],
  ["run gem --cells 16384x16384 --backend cpu", 2, "TiB of memory"],
  ["run missing.toml", 2, "no file missing.toml"],
  ["resume nowhere", 2, "no folder"],
  ["converge gem --cells 8x4", 2, "at least two different"],
  ["run gem --chrome no-such-browser", 3, "no browser at"],
])("xpoint %s exits with %i, and leaves no folder", async (words, exitCode, message) => {
  const { code, stdout, stderr } = await xpoint(
    words,
    words.startsWith("run") && !words.endsWith("--t-end") ? "--out unmade --json" : "--json",
  );
  expect([code, JSON.parse(stdout).status]).toEqual([exitCode, "error"]);
  expect(stderr).toContain(message);
  expect(existsSync(join(cwd, "unmade"))).toBe(false);
});

test("under the paper's scheme, a plasma at rest is warned of before and after its run", async () => {
  const file = join(ROOT, "validation", "cases", "plasma-at-rest.toml");
  const paper = "--set physics.gauss_law=clean --set scheme.field_heating=false";
  const unstable = /"clean" is unstable on cells 1.6 skin depths wide/;
  expect((await succeed(["check", file], paper)).warnings.join()).toMatch(unstable);
  const { stdout, stderr } = await xpoint(["run", file], paper, "--backend cpu --json");
  expect(stderr).toMatch(unstable);
  expect(stderr).toMatch(/most likely because.* Set physics.gauss_law = "carry".*gained an energy/);
  expect(JSON.parse(stdout).energy_error).toBeGreaterThan(1);
  expect(await succeed(["run", file], "--backend cpu")).toMatchObject({ warnings: [] });
});

test("a stiff run says once that it is implicit, and takes the steps that check foretold", async () => {
  const { steps } = await succeed("check alfven-wave --cells 8");
  const { stdout, stderr } = await xpoint("run alfven-wave --cells 8 --backend cpu --json");
  expect(JSON.parse(stdout)).toMatchObject({ implicit_steps: steps, explicit_steps: 0 });
  expect(stderr.match(/the sources are implicit.*damped.*"explicit"/g)).toHaveLength(1);
});

test("check gives a refined grid's widths", async () => {
  // With the density eˣ on [0, 1], face i of n is at ln(1 + (e − 1) i/n).
  const face = (i) => Math.log(1 + ((Math.E - 1) * i) / 4);
  const { x } = (await succeed("check circular-wave --cells 4 --set domain.refine.x=exp(x)"))
    .cell_widths;
  expect(x.widest).toBeCloseTo(face(1), 8);
  expect(x.narrowest).toBeCloseTo(1 - face(3), 8);
  expect(x.neighbour_ratio).toBeCloseTo(face(1) / (1 - face(3)), 7);
});

test("a run that fails exits with 1, and keeps its history", async () => {
  const { code, stderr } = await xpoint(
    "run forced-wave --cells 16 --backend cpu --set scheme.cfl=0.9 --set output.history_every=0.1 --out unstable",
  );
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /failed at t = [\d.]+, most likely because scheme.cfl = 0.9 .* (ion|electron) fluid .* at x = [\d.]+\.$/m,
  );
  expect(JSON.parse(read("unstable", "summary.json")).status).toBe("failed");
  expect(parseHistory(read("unstable", "history.csv")).get("t")[0]).toBe(0);
});

test.skipIf(process.platform === "win32")(
  "a folder's run is replaced only with --force, and never shared",
  async () => {
    const quick = "run forced-wave --cells 4 --backend cpu --out shared";
    await succeed(quick, "--set output.snapshot_every=1");
    writeFileSync(join(cwd, "shared", "notes.txt"), "mine");
    expect(await xpoint(quick)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("already holds a run"),
    });
    expect((await xpoint(quick, "--force --set ion.p=-1")).code).toBe(2);
    expect(list("shared", /^snapshot-/)).toHaveLength(3);

    const long = start(quick, "--force --t-end 1e5");
    await until(() => read("shared", "case.toml").includes("100000"));
    for (const second of [`${quick} --force`, "resume shared"])
      expect(await xpoint(second)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining("Another run"),
      });
    long.child.kill("SIGTERM");
    expect((await long.ended).code).toBe(130);
    expect(list("shared", /^snapshot|lock|notes/)).toEqual(["notes.txt"]);
  },
);

test("every command has help with an example", async () => {
  for (const name of COMMANDS.keys())
    expect((await xpoint(name, "--help")).stdout).toContain(`Example: xpoint ${name}`);
});

test("bench reports a stage beside the stream and the CPU", async () => {
  const { rows, adapter } = await succeed("bench --cells 16x8 --order 2 --schedule element-64");
  expect(adapter).toBeTruthy();
  expect(
    rows.map(({ backend, stream_ns_per_node }) => [
      backend,
      Object.keys(stream_ns_per_node ?? {}).join(),
    ]),
  ).toEqual([
    ["gpu", "median,min,max"],
    ["cpu", ""],
    ["reference", ""],
  ]);
  expect(rows[0].bytes_per_node).toBeGreaterThan(240);
});

test("a clone whose case has been edited says that its build is old", async () => {
  const clone = join(cwd, "clone");
  const filter = (path) => !/^(node_modules|\.git|runs|docs)$/.test(path.slice(ROOT.length));
  cpSync(ROOT, clone, { recursive: true, filter });
  symlinkSync(join(ROOT, "node_modules"), join(clone, "node_modules"), "junction");
  const warnings = async () =>
    (await launch(process.execPath, [join(clone, "dist", "cli.js"), "cases"]).ended).stderr;
  expect(await warnings()).toBe("");
  appendFileSync(join(clone, "cases", "gem.toml"), "# edited\n");
  expect(await warnings()).toContain("npm run build");
});

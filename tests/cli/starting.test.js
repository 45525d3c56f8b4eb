// Other machines' faults, by fakes.
import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtInText } from "../../src/case/built-in.ts";
import { BrowserStartError, browserFlags } from "../../src/host/chrome.ts";
import { libraryEnvironment } from "../../src/host/embedded-browser.ts";
import { firstEngine } from "../../src/host/first-engine.ts";
import { libraryPlaces } from "../../src/host/mpi/library-places.ts";
import { whyNotLoaded } from "../../src/host/peers.ts";
import { commandLine, scratch } from "../support/cli.js";

const cwd = realpathSync(scratch());
const { xpoint, list, read } = commandLine(cwd);
const BROWSERS = [
  { path: "broken", shell: false },
  { path: "first", shell: false },
  { path: "small", shell: true },
];

/** Only `withGpu` reaches the hardware. */
async function tryAll(withGpu, isSystemReady = true) {
  const log = [];
  const engine = await firstEngine(
    () => BROWSERS,
    ["hardware", "software"],
    async ({ path }, kind) => {
      log.push(`${path} ${kind}`);
      if (path === "broken") throw new BrowserStartError("No");
      const software = kind === "software" || path !== withGpu;
      return { adapter: { name: "fake", software }, close: async () => log.push("closed") };
    },
    () => isSystemReady,
  );
  return { log, engine };
}

test("every browser is tried on hardware before any on software", async () => {
  const tried = ["broken hardware", "first hardware", "closed", "small hardware"];
  expect((await tryAll("small")).log).toEqual(tried);
  const { log, engine } = await tryAll(null);
  expect(log).toEqual([...tried, "closed", "first software"]);
  expect(engine.attempts.map((text) => text.includes("full Google Chrome"))).toEqual([
    false,
    false,
    true,
  ]);
  // With no driver, no browser would see a card.
  expect((await tryAll(null, false)).engine.attempts.join()).not.toContain("headless_surface");
});

test("a browser with no sandbox is quoted, and --backend auto goes on with the CPU", async () => {
  const chrome = join(cwd, "chrome");
  const said = "[1:1:FATAL:zygote_host_impl_linux.cc(128)] No usable sandbox! More words.";
  writeFileSync(chrome, `#!/bin/sh\necho '${said}' >&2\nexit 5\n`, { mode: 0o755 });
  const run = (more) => xpoint(`run forced-wave --cells 8 --t-end 0.1 ${more} --chrome`, [chrome]);
  const refused = await run("--out refused");
  expect(refused.code).toBe(3);
  expect(refused.stderr).toMatch(/"No usable sandbox!"[^]*Google Chrome's own package/);
  const { code, stderr } = await run("--out cpu --backend auto");
  expect(code).toBe(0);
  expect(stderr).toContain("goes on with the CPU");
  expect(JSON.parse(read("cpu", "summary.json")).backend).toBe("cpu");
  expect(list("cpu")).toContain("final.png");
});

test("only root goes without the sandbox, and Windows keeps ANGLE on D3D11", () => {
  for (const kind of ["hardware", "software"]) {
    expect(browserFlags(kind, "linux", false)).not.toContain("--no-sandbox");
    expect(browserFlags(kind, "linux", true)).toContain("--no-sandbox");
    expect(browserFlags(kind, "win32", false).join(" ")).not.toMatch(/use-angle=(?!d3d11)/);
  }
});

test("the bundled NSS is used only where the system lacks a library", () => {
  expect(libraryEnvironment("libnss3.so => /lib/libnss3.so", "/own")).toEqual({});
  expect(libraryEnvironment("libnss3.so => not found", "/own").LD_LIBRARY_PATH).toMatch(/\/own$/);
});

test("an old libstdc++ draws the remedy that works", () => {
  const advice = whyNotLoaded(new Error("libstdc++.so.6: version `GLIBCXX_3.4.30' not found"));
  expect(advice).toMatch(/GLIBCXX_3.4.30.*GCC 12/);
  expect(advice).not.toContain("npm install");
  expect(whyNotLoaded(new Error("libc.so.6: version `GLIBC_2.34' not found"))).toMatch(
    /glibc 2.34.*container/,
  );
});

test("libmpi is looked for beside the launcher first, and in Cray's folder", () => {
  const files = ["mpi/bin/mpirun", "mpi/lib/libmpi.so.12", "cray/lib/libmpi_cray.so.12"].map(
    (file) => join(cwd, file),
  );
  for (const file of files) {
    mkdirSync(join(file, ".."), { recursive: true });
    writeFileSync(file, "");
  }
  const places = libraryPlaces({
    PATH: join(cwd, "mpi/bin"),
    PMI_SIZE: "2",
    CRAY_MPICH_DIR: join(cwd, "cray"),
  });
  expect(places[0]).toBe(files[1]);
  expect(places).toContain(files[2]);
});

test.each([
  ["check gem --set resistivity=0.1", 2, /Did you mean "physics.resistivity"/],
  ["check gem --cells 8x4 --set output.fields=jz,bz --backend gpu", 0, /^$/],
  ["check forced-wave --set domain.x=[1e13,1e13+1]", 2, /domain.x: is so far from the origin/],
])("xpoint %s", async (words, code, said) => {
  const result = await xpoint(words);
  expect(result.stderr).toMatch(said);
  expect(result.code).toBe(code);
});

test("check says that long expressions take a while", async () => {
  const terms = (i) => `q${i} = "${`q${i + 1} + x${" + 1e-9*sin(x)".repeat(250)}`}"`;
  const names = Array.from({ length: 8 }, (_, i) => terms(i)).reverse();
  const text = builtInText("gem").replace(
    /^\[define\].*/m,
    ["[define]", "q8 = 0", ...names].join("\n"),
  );
  writeFileSync(join(cwd, "long.toml"), text);
  const { stderr, code } = await xpoint(
    "check long.toml --cells 4x4 --set field.bz=q0 --backend gpu",
  );
  expect(stderr).toContain("take a while");
  expect(code).toBe(0);
});

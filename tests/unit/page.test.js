// The page's parts that need no browser.
import { expect, test } from "vitest";
import { withKey } from "../../src/case/reading/edit.ts";
import { parseToml } from "../../src/case/reading/text.ts";
import { Film } from "../../src/page/view/film.ts";
import { builtIn } from "../../validation/problems.ts";

test.each([
  ["[time]\nEnd = 1   # why\n", "[time]\nEnd = 25  # why\n"],
  ["[time] # when\nstart = 0\n", "[time] # when\nend = 25\nstart = 0\n"],
  ["# nothing\n", "# nothing\n\n[time]\nend = 25\n"],
])("an edit of %j keeps the comments", (text, edited) =>
  expect(withKey(text, "time", "end", 25)).toBe(edited),
);

test.each([
  "time = { start = 0, end = 1 }",
  "time.start = 0\ntime.end = 1",
  '[time]\nstart = 0\nend = """\n1"""',
])("%j is edited rightly too", (text) =>
  expect(parseToml(withKey(text, "time", "end", 25), "")).toEqual({ time: { start: 0, end: 25 } }),
);

test("a film stays within its memory, and keeps its ends and an even spread", () => {
  const film = new Film({ bytes: 4000, stills: 300 });
  for (let t = 0; t <= 1000; t++)
    film.add({ t, tables: new Map([["bz", { values: new Float32Array(50) }]]) });
  const times = film.stills.map(({ t }) => t);
  expect([film.bytes, times[0], times.at(-1)]).toEqual([4000, 0, 1000]);
  expect(Math.max(...times.slice(1).map((t, i) => t - times[i]))).toBeLessThan(120);
});

test("a slider needs a value of [define] and a range, and gives way to an override", () => {
  const gem = (more) => builtIn("gem", [4, 4], 3, more);
  expect(gem({}).sliders[0]).toEqual({ name: "eta", value: 0.01, low: 0.001, high: 0.3 });
  expect(gem({ "physics.resistivity": 0.1 })).toMatchObject({
    warnings: [],
    sliders: [{ name: "psi0" }, {}],
  });
  expect(() => gem({ "sliders.psi": [0, 1] })).toThrow('Did you mean "psi0"');
  expect(() => gem({ "sliders.eta": [1, 0] })).toThrow("[low, high]");
});

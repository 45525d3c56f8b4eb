import { writeFile } from "node:fs/promises";
import { BUILT_IN_CASES, builtInText } from "../../case/built-in.ts";
import { describeCells } from "../../case/case.ts";
import { parseCase } from "../../case/parse.ts";
import { hasCode } from "../../host/files.ts";
import { short, table } from "../../run/format.ts";
import { inputError, messageOf } from "../../scheme/errors.ts";
import type { Command } from "../command.ts";

const GUIDE = `# An xpoint case. Edit it, test it with "xpoint check", and start it with "xpoint run".
# Any number may be an expression in quotes, of x, y, z, t, pi and the names under [define], with
# + - * / ^, comparisons, c ? a : b, and functions such as sin, exp, tanh, sech and erf.
# Boundaries are "periodic", "outflow" or "wall". Velocities and fields are 0 where left out.
# docs/cases.md lists every key.

`;

export const cases: Command = {
  summary: "List the built-in cases",
  flags: {},
  example: "xpoint cases",
  run() {
    const all = [...BUILT_IN_CASES].map(([name, text]) => ({
      name,
      problem: parseCase(text, name),
    }));
    const rows = all.map(({ name, problem }) => [
      name,
      describeCells(problem),
      short(problem.end),
      problem.title,
    ]);
    return Promise.resolve({
      json: all.map(({ name, problem: { title, axes, end } }) => ({
        name,
        title,
        cells: axes.map((axis) => axis.cells),
        end,
      })),
      text: table([["case", "cells", "end", "title"], ...rows]),
    });
  },
};

export const init: Command = {
  summary: "Write a built-in case as a commented file to edit",
  argument: "<case>",
  flags: {
    out: { value: "FILE", help: "The file to write (default: <case>.toml)" },
    force: { help: "Replace the file if it exists" },
  },
  example: "xpoint init gem --out my-sheet.toml",
  async run(args) {
    const text = GUIDE + builtInText(args.target);
    const file = args.text("out") ?? `${args.target}.toml`;
    await writeFile(file, text, { flag: args.has("force") ? "w" : "wx" }).catch(
      (error: unknown) => {
        throw inputError(
          hasCode(error, "EEXIST")
            ? `${file} exists. Choose another --out, or replace it with --force.`
            : `Could not write ${file}: ${messageOf(error)}.`,
        );
      },
    );
    return { json: { file }, text: `Wrote ${file}. Edit it, then: xpoint check "${file}"` };
  },
};

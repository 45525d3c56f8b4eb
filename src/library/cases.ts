import { stringify } from "smol-toml";
import { builtInText } from "../case/built-in.ts";
import type { Case as Problem } from "../case/case.ts";
import { parseCase as parseProblem } from "../case/reading/parse.ts";
import { decodeCase } from "../case/reading/text.ts";
import { inputError, messageOf } from "../support/errors.ts";
import type { Case, Overrides } from "./types.ts";

const problems = new WeakMap<Case, Problem>();

/** One of the cases that `xpoint cases` lists. */
export function builtInCase(name: string, overrides?: Overrides): Case {
  return publish(parseProblem(builtInText(name), name, overrides));
}

/** A case from a file's text or bytes. */
export function parseCase(file: string | Uint8Array, overrides?: Overrides): Case {
  return publish(
    parseProblem(typeof file === "string" ? file : decodeCase(file, "case"), "case", overrides),
  );
}

/** A case from an object with the tables and keys of a case file. */
export function buildCase(tables: Readonly<Record<string, unknown>>): Case {
  let text: string;
  try {
    text = stringify(tables);
  } catch (error) {
    throw inputError(`These tables are no case: ${messageOf(error)}.`);
  }
  return parseCase(text);
}

/** A copy of a case, as from a worker or a file, is read again from its text. */
export function problemOf(published: Case): Problem {
  if (typeof (published as Partial<Case> | undefined)?.toml !== "string") {
    throw inputError("Expected a case from builtInCase, parseCase or buildCase.");
  }
  return problems.get(published) ?? parseProblem(published.toml);
}

function publish(problem: Problem): Case {
  const { title, toml, order, start, end } = problem;
  const published = Object.freeze({
    title,
    toml,
    cells: Object.freeze(problem.axes.map((axis) => axis.cells)),
    order,
    start,
    end,
  });
  problems.set(published, problem);
  return published;
}

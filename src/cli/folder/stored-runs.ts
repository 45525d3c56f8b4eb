// Reads what runs have left in their folders.
import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Case } from "../../case/case.ts";
import { distinctions } from "../../case/checks/compare.ts";
import { parseRecordedCase } from "../../case/reading/parse.ts";
import { readCaseFile } from "../../host/files.ts";
import { parseHistory } from "../../output/csv.ts";
import { inputError } from "../../support/errors.ts";
import { BACKENDS } from "../../dg/solver.ts";
import type { Backend } from "../../dg/solver.ts";
import { summaryIn } from "./run-folder.ts";

export const SWEEP_LIST = "sweep.json";
const LONGEST_LABEL = 60;

export interface StoredRun {
  readonly folder: string;
  /** Null where only outputs were kept. */
  readonly problem: Case | null;
  /** What sets it apart from the others. Empty for a lone run. */
  readonly label: string;
}

/** The runs in some folders. That of a sweep stands for all its runs that have begun. */
export async function storedRuns(targets: readonly string[]): Promise<StoredRun[]> {
  const folders = targets.flatMap(foldersIn);
  if (folders.length === 0) throw inputError(`No run of ${targets.join(", ")} has begun.`);
  const problems = await Promise.all(folders.map(caseIn));
  const labels = problems.every((problem) => problem !== null) ? distinctions(problems) : [];
  const tellApart =
    new Set(labels).size === folders.length &&
    labels.every(({ length }) => length <= LONGEST_LABEL);
  return folders.map((folder, i) => ({
    folder,
    problem: problems[i],
    label: tellApart || folders.length === 1 ? (labels[i] ?? "") : basename(resolve(folder)),
  }));
}

/** Null where the folder has none. */
export async function caseIn(folder: string): Promise<Case | null> {
  const path = join(folder, "case.toml");
  return existsSync(path) ? parseRecordedCase(await readCaseFile(path), path) : null;
}

function foldersIn(target: string): string[] {
  if (!existsSync(target) || !statSync(target).isDirectory())
    throw inputError(`There is no folder ${target}.`);
  const list = join(target, SWEEP_LIST);
  if (!existsSync(list)) return [target];
  try {
    const { runs } = JSON.parse(readFileSync(list, "utf8")) as {
      runs: { folder: string; status: string }[];
    };
    // A refused run's folder may hold the results of other settings.
    return runs
      .filter(({ status }) => status !== "error")
      .map(({ folder }) => join(target, basename(folder)))
      .filter((folder) => existsSync(join(folder, "history.csv")));
  } catch {
    throw inputError(`${list} is damaged. Run the sweep again, which keeps its finished runs.`);
  }
}

/** Those that the runs in a sweep's folder are on. */
export function backendsIn(sweep: string): Backend[] {
  const used = readdirSync(sweep).map((name) => summaryIn(join(sweep, name)).backend);
  return BACKENDS.filter((backend) => used.includes(backend));
}

/** Empty where the folder has none. */
export function readHistory(folder: string): Map<string, number[]> {
  const path = join(folder, "history.csv");
  return parseHistory(existsSync(path) ? readFileSync(path) : "");
}

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Case } from "../../case/case.ts";
import { differOnlyInOutputs, differingKeys } from "../../case/checks/compare.ts";
import { redefined, redefinedOutputs } from "../../case/checks/meaning.ts";
import type { Overrides } from "../../case/reading/document.ts";
import { parseCase } from "../../case/reading/parse.ts";
import { FIRST_ORDER_SCHEME } from "../../case/reading/scheme.ts";
import { loadData } from "../../host/data-files.ts";
import { writeError } from "../../host/files.ts";
import type { Checkpoint } from "../../output/checkpoint.ts";
import { XpointError, inputError } from "../../support/errors.ts";
import type { Backend } from "../../dg/solver.ts";
import { Backends, wantedBackend } from "../backends.ts";
import type { Wanted } from "../backends.ts";
import { EXIT_CODES } from "../command.ts";
import type { Arguments, Command } from "../command.ts";
import { reportError } from "../errors.ts";
import { JOB_FLAGS, carryOut } from "../job/launch.ts";
import type { OpenEngine } from "../job/launch.ts";
import { preflight } from "../job/preflight.ts";
import { RunFolder } from "../folder/run-folder.ts";
import { backendsIn, caseIn } from "../folder/stored-runs.ts";
import { CASE_FLAGS, SOLVER_FLAGS, caseOverrides, caseText } from "../shared-flags.ts";
import { stopSignal } from "../job/stop.ts";
import type { Summary } from "../job/summary.ts";
import { combinations, overridesOf } from "../sweep/combinations.ts";
import { writeResults } from "../sweep/results.ts";
import type { Result } from "../sweep/results.ts";
import { sharedEngine } from "../sweep/shared-engine.ts";
import { note, warn } from "../terminal.ts";

export const sweep: Command = {
  summary: "Run a case for each combination of some values, and compare the runs",
  argument: "<case | file.toml>",
  flags: {
    vary: { value: "key=a,b,c", help: "A key and its values; may be repeated" },
    ...CASE_FLAGS,
    out: {
      value: "DIR",
      help: "The sweep's folder (default: runs/<case>-sweep). A sweep goes on where it stopped",
    },
    ...SOLVER_FLAGS,
    force: { help: "Start every run again" },
    "wall-time": JOB_FLAGS["wall-time"],
  },
  example: "xpoint sweep gem --cells 32x16 --vary physics.resistivity=0.01,0.03,0.1",
  run: (args) =>
    new Backends(args).during(async (backends) => {
      const { text, name, folder: home } = await caseText(args.target);
      const results: Result[] = combinations(args.all("vary")).map((each) => ({
        ...each,
        status: "waiting",
      }));
      const common = caseOverrides(args);
      const casesWith = async (scheme: Overrides): Promise<(Case | XpointError)[]> => {
        const cases: (Case | XpointError)[] = [];
        for (const result of results) {
          try {
            const given = { ...scheme, ...common, ...overridesOf(result) };
            cases.push(await loadData(parseCase(text, args.target, given), home));
          } catch (error) {
            if (!(error instanceof XpointError)) throw error;
            cases.push(error);
          }
        }
        return cases;
      };
      const folder = args.text("out") ?? join("runs", `${name}-sweep`);
      const paths = args.has("force") ? [] : results.map((result) => join(folder, result.folder));
      const cases = await withSweepScheme(paths, casesWith);
      const valid = cases.find((each): each is Case => !(each instanceof XpointError));
      if (!valid) throw cases[0] as XpointError;
      try {
        mkdirSync(folder, { recursive: true });
      } catch (error) {
        throw writeError(folder, error);
      }

      const stop = stopSignal(args);
      const wanted = sweepBackend(args, folder);
      const engine = sharedEngine(backends.open);
      try {
        for (const [i, result] of results.entries()) {
          if (stop.aborted) break;
          note(`Run ${i + 1} of ${results.length}: ${result.folder}`);
          const {
            status,
            error,
            backend,
            earlier_backends = [],
          } = await runOne(
            args,
            cases[i],
            join(folder, result.folder),
            (check) => backends.checked(wanted, check),
            engine.open,
            stop,
          ).catch((thrown: unknown) => reportError(thrown).json as Summary);
          const backendsUsed = new Set([...earlier_backends.map((part) => part.backend), backend]);
          Object.assign(result, { status, error, backend: backend && [...backendsUsed].join("+") });
        }
      } finally {
        await engine.close();
      }
      const { json, text: table } = await writeResults(folder, valid.title, results, wanted);
      const failed = results.some(({ error }) => error !== undefined);
      const next = stop.aborted ? "\nThe same command goes on from here." : "";
      return {
        json,
        text: `${table}\n\nTable, overlay and runs: ${folder}${next}`,
        exitCode:
          stop.reason === "interrupted"
            ? EXIT_CODES.interrupted
            : failed
              ? EXIT_CODES.simulation
              : 0,
      };
    }),
};

/** A sweep that began before second-order subcells goes on without them, in its new runs too. */
async function withSweepScheme(
  paths: readonly string[],
  casesWith: (scheme: Overrides) => Promise<(Case | XpointError)[]>,
): Promise<(Case | XpointError)[]> {
  const stored = await Promise.all(paths.map((path) => caseIn(path).catch(() => null)));
  const fits = (cases: (Case | XpointError)[]): boolean =>
    cases.some(
      (each, i) =>
        stored[i] && !(each instanceof XpointError) && differOnlyInOutputs(stored[i], each),
    );
  const usual = await casesWith({});
  if (!stored.some(Boolean) || fits(usual)) return usual;
  const earlier = await casesWith(FIRST_ORDER_SCHEME);
  if (!fits(earlier)) return usual;
  note(
    "This sweep stays with the scheme of its earlier runs. --force starts all again with today's.",
  );
  return earlier;
}

/** A sweep's runs are compared, so it stays on the back end of those that it has. */
function sweepBackend(args: Arguments, folder: string): Wanted {
  const earlier = args.has("force") ? [] : backendsIn(folder);
  const asked = wantedBackend(args);
  const wanted = asked === "auto" ? (earlier.at(0) ?? asked) : asked;
  const other = earlier.find((backend) => backend !== wanted);
  if (other)
    warn(
      `This sweep has runs from --backend ${other}, and goes on with ${wanted}. --force starts all again.`,
    );
  else if (wanted !== asked) note(`This sweep stays on --backend ${wanted}, as its earlier runs.`);
  return wanted;
}

/** Skips a run that is done, and resumes one that has a checkpoint. */
async function runOne(
  args: Arguments,
  problem: Case | XpointError,
  path: string,
  checked: (check: (backend: Backend) => string[]) => () => Promise<Backend>,
  open: OpenEngine,
  stop: AbortSignal,
): Promise<Partial<Summary>> {
  if (problem instanceof XpointError) throw problem;
  const settle = checked((backend) => preflight(problem, backend, path));
  const folder = new RunFolder(path, true);
  try {
    const checkpoint = args.has("force") ? null : await folder.newestCheckpoint();
    if (checkpoint) checkFits(path, checkpoint, problem);
    const summary = folder.lastSummary();
    if (checkpoint?.clock.t === problem.end && summary.status === "done") {
      const keys = differingKeys([checkpoint.problem, problem]).filter(
        (key) => !/^(sliders|time)\./.test(key),
      );
      if (keys.length > 0)
        warn(
          `${path} is done, so its outputs do not follow the new ${keys.join(", ")}. --force starts all again.`,
        );
      return summary;
    }
    const start = { problem, backend: await settle(), checkpoint, replaces: !checkpoint };
    const outcome = await carryOut(args, folder, open, () => Promise.resolve(start), {
      stop,
      began: performance.now(),
    });
    return outcome.json as Summary;
  } finally {
    folder.release();
  }
}

/** Refuses a stored run whose results would pass for those of this case, and are not. */
function checkFits(path: string, { problem: stored, clock }: Checkpoint, problem: Case): void {
  const names = [...redefinedOutputs(stored, problem), ...redefined(stored, problem, "history")];
  const isAlike = differOnlyInOutputs(stored, problem) && clock.t <= problem.end;
  if (isAlike && names.length === 0) return;
  const held = isAlike ? `with another definition of ${names.join(", ")}` : "of other settings";
  throw inputError(
    `${path} holds a run ${held}. Choose another --out, or replace it with --force.`,
  );
}

// The values of `plot`'s flags.
import type { Range } from "../../plot/colour.ts";
import { Program } from "../../expression/program.ts";
import type { Style } from "../../plot/figure/figure.ts";
import type { Size } from "../../plot/figure/layout.ts";
import type { Slope } from "../../plot/line-plot.ts";
import { plain } from "../../plot/symbols.ts";
import { inputError } from "../../support/errors.ts";
import { quote } from "../../support/suggest.ts";
import type { Arguments } from "../command.ts";

const SIDES = { least: 240, most: 4000 };

export function parseRange(flag: string, text: string): Range {
  const [low, high, ...more] = text
    .split(":")
    .map((part) => (part.trim() ? Number(part.replace("−", "-")) : NaN));
  if (more.length === 0 && Number.isFinite(high - low) && low < high) return { low, high };
  throw inputError(`--${flag} needs two rising numbers, as in -1:1, but has ${quote(text)}.`);
}

export function valueRange(args: Arguments, log: boolean): Range | undefined {
  const text = args.text("range") ?? "each";
  const range = text === "each" ? undefined : parseRange("range", text);
  if (log && range && range.low <= 0)
    throw inputError(`On a log scale, --range must start above 0, but is ${quote(text)}.`);
  return range;
}

/** The window's range along each of the named axes. */
export function windowAlong(args: Arguments, names: readonly string[]): (Range | undefined)[] {
  const given = new Map(
    (args.list("window") ?? []).map((part) => {
      const [name, range = ""] = part.split("=");
      if (!names.includes(name))
        throw inputError(
          `--window takes ${names.map((axis) => `${axis}=A:B`).join()} here, but has ${quote(part)}.`,
        );
      return [name, parseRange("window", range)];
    }),
  );
  return names.map((name) => given.get(name));
}

/** What the flags ask of any figure. */
export function figureStyle(args: Arguments): Style & { overlay: boolean; slopes: Slope[] } {
  const texts = (flag: string): string[] =>
    args.all(flag).map((text) => (text === "none" ? "" : text));
  return {
    whole: figureSize(args),
    across: args.integer("across", 1, 16),
    fontSize: args.integer("font-size", 4, 72),
    letters: args.has("letters"),
    xLabels: texts("xlabel"),
    yLabels: texts("ylabel"),
    labels: texts("label"),
    overlay: args.has("overlay"),
    slopes: args.all("slope").map(parseSlope),
  };
}

function parseSlope(text: string): Slope {
  const [value] = new Program([{ text, origin: "--slope" }], { definitions: [] }, []).evaluate(
    [],
    NaN,
  );
  if (!Number.isFinite(value))
    throw inputError(`--slope must be finite, as -5/3 is, but is ${quote(text)}.`);
  return { value, label: `slope ${plain(text).replaceAll("-", "−")}` };
}

function figureSize(args: Arguments): Size | undefined {
  const text = args.text("size");
  if (text === undefined) return undefined;
  const sides = /^\d+([x×]\d+)?$/.test(text) ? text.split(/[x×]/).map(Number) : [NaN];
  if (sides.every((side, i) => side >= SIDES.least / (i + 1) && side <= SIDES.most))
    return { width: sides[0], height: sides[1] };
  throw inputError(
    `--size must be a width from ${SIDES.least} to ${SIDES.most}, or a width and a height as in 600x400, but is ${quote(text)}.`,
  );
}

export function figureTitle(args: Arguments): string | undefined {
  return args.text("title") === "none" ? "" : args.text("title");
}

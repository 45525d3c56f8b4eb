// A legend, in rows above the axes, where it hides no curve.
import { guessedWidth, label } from "./axes.ts";
import type { Box, Pen } from "./axes.ts";

export interface Entry {
  readonly label: string;
  /** Draws a sample of its curve. */
  draw(pen: Pen, box: Box): void;
}

export interface Legend {
  readonly height: number;
  draw(pen: Pen, left: number, top: number): void;
}

const SIZES = { usual: 12, least: 7 };
/** In units of the type's size. */
const [ROW, SAMPLE, GAP] = [1.4, 1.8, 0.9];

/** It is set smaller if it would be taller than `most`. */
export function legendOf(entries: readonly Entry[], width: number, most: number): Legend {
  const { heading, labels } = withoutRepeatedKeys(entries.map((entry) => entry.label));
  const items = [
    ...(heading ? [{ text: heading, entry: null }] : []),
    ...entries.map((entry, i) => ({ text: labels[i], entry })),
  ];
  for (let size = SIZES.usual; ; size--) {
    let [across, rows] = [Infinity, 0];
    const placed = items.map(({ text, entry }) => {
      const indent = entry ? SAMPLE * size : 0;
      const needed = indent + guessedWidth(text, size);
      if (across + needed > width) [across, rows] = [0, rows + 1];
      const x = across;
      across += needed + GAP * size;
      return { text, entry, indent, x, y: (rows - 1) * ROW * size };
    });
    const height = Math.ceil(rows * ROW * size);
    if (height > most && size > SIZES.least) continue;
    return {
      height,
      draw(pen, left, top) {
        for (const { text, entry, indent, x, y } of placed) {
          entry?.draw(pen, { left: left + x, top: top + y, width: indent - 4, height: ROW * size });
          label(
            pen,
            text,
            left + x + indent,
            top + y + (ROW * size) / 2,
            "left",
            size,
            width - indent,
          );
        }
      },
    };
  }
}

/** "η = 1, order = 3" and "η = 2, order = 3" become "1, 3" and "2, 3", after the heading "η, order =". */
function withoutRepeatedKeys(labels: readonly string[]): {
  heading: string;
  labels: readonly string[];
} {
  const parts = labels.map((text) => text.split(/(?:^|, )([\p{L}\d_.]+) = /u));
  const keysOf = (pieces: readonly string[]): string =>
    pieces.filter((_, i) => i % 2 === 1).join(", ");
  const isRegular = parts.every(
    (pieces) => pieces[0] === "" && keysOf(pieces) === keysOf(parts[0]),
  );
  if (labels.length < 2 || !isRegular) return { heading: "", labels };
  return {
    heading: `${keysOf(parts[0])} =`,
    labels: parts.map((pieces) => pieces.filter((_, i) => i > 0 && i % 2 === 0).join(", ")),
  };
}

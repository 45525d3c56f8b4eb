import { label } from "./axes.ts";
import type { Pen } from "./axes.ts";
import { plain } from "./symbols.ts";

/** What a figure is drawn on. Vector formats take pixels only as an image, which `blank` gives. */
export interface Sheet {
  readonly pen: Pen;
  blank(width: number, height: number): Pen;
}

/** Something to draw, with its top left corner at a given place. */
export interface Panel {
  readonly width: number;
  readonly height: number;
  draw(sheet: Sheet, left: number, top: number): void;
}

/** A size that is asked for. Without a height, the content chooses it. */
export interface Size {
  readonly width: number;
  readonly height?: number;
}

const TITLE_HEIGHT = 36;

/** Panels in a grid, under a title unless that is empty, on white. */
export function figure(title: string, panels: readonly Panel[], columns = 2): Panel {
  const across = Math.min(columns, panels.length);
  const cellWidth = Math.max(...panels.map((panel) => panel.width));
  const cellHeight = Math.max(...panels.map((panel) => panel.height));
  const heading = title ? TITLE_HEIGHT : 0;
  const width = Math.round(across * cellWidth);
  const height = Math.round(heading + Math.ceil(panels.length / across) * cellHeight);
  return {
    width,
    height,
    draw(sheet, left, top) {
      sheet.pen.fillStyle = "white";
      sheet.pen.fillRect(left, top, width, height);
      label(sheet.pen, plain(title), left + width / 2, top + 22, "center", 16, width - 20);
      panels.forEach((panel, i) =>
        panel.draw(
          sheet,
          Math.round(left + (i % across) * cellWidth),
          Math.round(top + heading + Math.floor(i / across) * cellHeight),
        ),
      );
    },
  };
}

/** The size of each of so many panels in a figure of two columns. */
export function panelSize(
  whole: Size | undefined,
  count: number,
  titled: boolean,
): Size | undefined {
  if (!whole) return undefined;
  const height =
    whole.height && (whole.height - (titled ? TITLE_HEIGHT : 0)) / Math.ceil(count / 2);
  return { width: whole.width / Math.min(count, 2), height };
}

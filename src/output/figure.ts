import { label } from "./axes.ts";
import type { Pen } from "./axes.ts";

/** Something to draw, with its top left corner at a given place. */
export interface Panel {
  readonly width: number;
  readonly height: number;
  draw(pen: Pen, left: number, top: number): void;
}

const TITLE_HEIGHT = 36;

/** Panels in a grid, under a title, on white. */
export function figure(title: string, panels: readonly Panel[], columns = 2): Panel {
  const across = Math.min(columns, panels.length);
  const cellWidth = Math.max(...panels.map((panel) => panel.width));
  const cellHeight = Math.max(...panels.map((panel) => panel.height));
  const width = across * cellWidth;
  const height = TITLE_HEIGHT + Math.ceil(panels.length / across) * cellHeight;
  return {
    width,
    height,
    draw(pen, left, top) {
      pen.fillStyle = "white";
      pen.fillRect(left, top, width, height);
      label(
        pen,
        title.replace(/\p{Cc}/gu, " "),
        left + width / 2,
        top + 22,
        "center",
        16,
        width - 20,
      );
      panels.forEach((panel, i) => {
        panel.draw(
          pen,
          left + (i % across) * cellWidth,
          top + TITLE_HEIGHT + Math.floor(i / across) * cellHeight,
        );
      });
    },
  };
}

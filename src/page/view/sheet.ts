import type { Pen } from "../../plot/figure/axes.ts";
import type { Sheet } from "../../plot/figure/figure.ts";

/** Drawn on the CPU, so that it takes nothing from the solver's GPU. */
export function blankPen(width: number, height: number): Pen {
  return Object.assign(document.createElement("canvas"), { width, height }).getContext("2d", {
    willReadFrequently: true,
  }) as Pen;
}

export function sheetOn(pen: Pen): Sheet {
  return { pen, blank: blankPen };
}

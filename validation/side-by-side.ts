import { label } from "../src/plot/figure/axes.ts";
import type { Picture } from "../src/plot/figure/figure.ts";
import { HEADING } from "../src/plot/figure/layout.ts";

/** Whole figures in a row, under one title. */
export function sideBySide(title: string, pictures: readonly Picture[]): Picture {
  const width = pictures.reduce((sum, picture) => sum + picture.width, 0);
  const height = HEADING.figure + Math.max(...pictures.map((picture) => picture.height));
  return {
    width,
    height,
    draw(sheet, left, top) {
      sheet.pen.fillStyle = "white";
      sheet.pen.fillRect(left, top, width, height);
      label(sheet.pen, title, left + width / 2, top + 15, "center", 15, width);
      for (const picture of pictures) {
        picture.draw(sheet, left, top + HEADING.figure);
        left += picture.width;
      }
    },
  };
}

import { createRequire } from "node:module";
import type { Pen } from "../output/axes.ts";
import type { Panel } from "../output/figure.ts";

export async function renderPng(panel: Panel): Promise<Uint8Array> {
  const { GlobalFonts, createCanvas } = await import("@napi-rs/canvas");
  // A cluster node or container may have no fonts of its own.
  if (!GlobalFonts.has("DejaVu Sans")) {
    GlobalFonts.registerFromPath(
      createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"),
    );
  }
  const canvas = createCanvas(panel.width, panel.height);
  panel.draw(canvas.getContext("2d") as unknown as Pen, 0, 0);
  return canvas.encode("png");
}

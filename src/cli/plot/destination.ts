import { mkdir } from "node:fs/promises";
import { dirname, extname, join } from "node:path";
import { writeError } from "../../host/files.ts";
import { PICTURE_FORMATS, renderMovie, renderPicture } from "../../host/picture-file.ts";
import type { PictureFormat } from "../../host/picture-file.ts";
import type { Panel } from "../../plot/figure.ts";
import { inputError } from "../../support/errors.ts";
import type { Arguments } from "../command.ts";
import { savePicture } from "../folder/drawn-pictures.ts";

const MOST_PIXELS = 2 ** 27;

/** Where `plot` writes, and in which format. */
export class Destination {
  readonly files: string[] = [];
  readonly isFile: boolean;
  readonly density: number;
  private readonly out: string;
  private readonly format: PictureFormat;

  constructor(args: Arguments) {
    this.out = args.text("out") ?? args.target;
    const ending = args.has("out") ? extname(this.out).slice(1).toLowerCase() : "";
    const asked = args.choice("format", PICTURE_FORMATS);
    const allowed = args.has("movie") ? ["gif"] : asked ? [asked] : PICTURE_FORMATS;
    this.isFile = /^[a-z][a-z\d]{1,3}$/.test(ending);
    if ((this.isFile && !allowed.some((known) => known === ending)) || (asked && args.has("movie")))
      throw inputError(`With these flags, the file must end in .${allowed.join(" or .")}.`);
    this.format = PICTURE_FORMATS.find((known) => known === ending) ?? asked ?? "png";
    this.density = args.integer("density", 1, 8) ?? (this.format === "png" ? 1 : 3);
    const [width = 0, height = width] = (args.text("size")?.match(/\d+/g) ?? []).map(Number);
    if (width * height * this.density ** 2 > MOST_PIXELS)
      throw inputError("That --size and --density need too many pixels. Lower one of them.");
  }

  /** A frame's `number` follows the name. A file that --out names gets it only in a series. */
  async save(stem: string, picture: Panel, number = "", inSeries = false): Promise<void> {
    const path = this.isFile
      ? this.out.replace(/\.\w+$/, `${inSeries ? number : ""}$&`)
      : join(this.out, `${stem}${number}.${this.format}`);
    await this.write(path, await renderPicture(picture, this.format, this.density));
  }

  async saveMovie(stem: string, frames: AsyncIterable<Panel>): Promise<void> {
    await this.write(
      this.isFile ? this.out : join(this.out, `${stem}.gif`),
      renderMovie(frames, this.density),
    );
  }

  private async write(path: string, bytes: Uint8Array | AsyncIterable<Uint8Array>): Promise<void> {
    await mkdir(dirname(path), { recursive: true }).catch((error: unknown) =>
      Promise.reject(writeError(path, error)),
    );
    await savePicture(path, bytes);
    this.files.push(path);
  }
}

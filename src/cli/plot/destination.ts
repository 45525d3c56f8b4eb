import { existsSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { makeFolderOf } from "../../host/files.ts";
import type { Content } from "../../host/files.ts";
import { PICTURE_FORMATS, renderMovie, renderPicture } from "../../host/picture-file.ts";
import type { Picture } from "../../plot/figure/figure.ts";
import { numbersCsv } from "../../plot/numbers.ts";
import type { NumberedPicture } from "../../plot/numbers.ts";
import { inputError } from "../../support/errors.ts";
import type { Arguments } from "../command.ts";
import { isRunFile } from "../folder/run-folder.ts";
import { savePicture } from "../folder/drawn-pictures.ts";

const MOST_PIXELS = 2 ** 27;
export const FORMATS = [...PICTURE_FORMATS, "csv"] as const;

/** Where `plot` writes, and in which format. */
export class Destination {
  readonly files: string[] = [];
  readonly isFile: boolean;
  readonly density: number;
  private readonly out: string;
  private readonly format: (typeof FORMATS)[number];

  constructor(args: Arguments) {
    this.out = args.text("out") ?? args.target;
    const ending = args.has("out") ? extname(this.out).slice(1).toLowerCase() : "";
    const asked = args.choice("format", FORMATS);
    const allowed = args.has("movie") ? ["gif"] : asked ? [asked] : FORMATS;
    this.isFile = /^[a-z][a-z\d]{1,3}$/.test(ending);
    if ((this.isFile && !allowed.some((known) => known === ending)) || (asked && args.has("movie")))
      throw inputError(`With these flags, the file must end in .${allowed.join(" or .")}.`);
    this.format = FORMATS.find((known) => known === ending) ?? asked ?? "png";
    this.density = args.integer("density", 1, 8) ?? (["svg", "pdf"].includes(this.format) ? 3 : 1);
    const [width = 0, height = width] = (args.text("size")?.match(/\d+/g) ?? []).map(Number);
    if (width * height * this.density ** 2 > MOST_PIXELS)
      throw inputError("That --size and --density need too many pixels. Lower one of them.");
  }

  /** A frame's `number` follows the name. A file that --out names gets it only in a series. */
  async save(stem: string, picture: NumberedPicture, number = "", inSeries = false): Promise<void> {
    const path = this.isFile
      ? this.out.replace(/\.\w+$/, `${inSeries ? number : ""}$&`)
      : join(
          this.out,
          `${stem}${number}${stem === "history" && this.format === "csv" ? "-drawn" : ""}.${this.format}`,
        );
    const { format } = this;
    await this.write(
      path,
      format === "csv"
        ? numbersCsv(picture.numbers)
        : await renderPicture(picture, format, this.density),
    );
  }

  async saveMovie(stem: string, frames: AsyncIterable<Picture>): Promise<void> {
    await this.write(
      this.isFile ? this.out : join(this.out, `${stem}.gif`),
      renderMovie(frames, this.density),
    );
  }

  private async write(path: string, bytes: Content): Promise<void> {
    if (
      this.format === "csv" &&
      isRunFile(basename(path)) &&
      existsSync(join(dirname(path), "case.toml"))
    )
      throw inputError(`${path} is one of the run's own files. Choose another --out.`);
    await makeFolderOf(path);
    await savePicture(path, bytes);
    this.files.push(path);
  }
}

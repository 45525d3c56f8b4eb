// The page loads this, and the container's library, only for a movie.
import {
  BufferTarget,
  CanvasSource,
  Output,
  WebMOutputFormat,
  getFirstEncodableVideoCodec,
} from "mediabunny";

export interface Movie {
  /** Adds the canvas as it now is. Both are in seconds. */
  add(start: number, duration: number): Promise<void>;
  finish(): Promise<Blob>;
}

/** Null if the browser's WebCodecs has no encoder for WebM. */
export async function startMovie(
  canvas: HTMLCanvasElement,
  bitrate: number,
): Promise<Movie | null> {
  const codec = await getFirstEncodableVideoCodec(["vp9", "vp8"], {
    width: canvas.width,
    height: canvas.height,
  });
  if (!codec) return null;
  const output = new Output({ format: new WebMOutputFormat(), target: new BufferTarget() });
  const source = new CanvasSource(canvas, { codec, bitrate });
  output.addVideoTrack(source);
  await output.start();
  return {
    add: (start, duration) => source.add(start, duration),
    async finish() {
      await output.finalize();
      return new Blob([output.target.buffer as ArrayBuffer], { type: "video/webm" });
    },
  };
}

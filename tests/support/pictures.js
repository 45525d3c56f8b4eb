import { createCanvas, loadImage } from "@napi-rs/canvas";

/** Red, green, blue and alpha. */
export async function pixelOf(bytes, x, y) {
  const image = await loadImage(bytes);
  const pen = createCanvas(image.width, image.height).getContext("2d");
  pen.drawImage(image, 0, 0);
  return [...pen.getImageData(x, y, 1, 1).data];
}

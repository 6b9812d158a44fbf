// The file that the image's form holds.

import { base64Of } from "../common/api.js";
import { byId, setText } from "../common/dom.js";
import { offer } from "../common/fields.js";

// In base64, a larger file would be past the daemon's limit for JSON.
const MOST_BYTES = 11_000_000;
const SCALED_WIDTH_PX = 2048;

export let image = null;

/** With `isStored`, the form stands for a page's image. That is already fitted, so only a new file has options. */
export function setImage(file, isStored = false) {
  image = file;
  setText(byId("file-name"), file?.name ?? (isStored ? "or keep the page’s own" : "or drop or paste one anywhere on this page"));
  for (const field of byId("image").querySelectorAll("[name]")) offer(field, !isStored);
}

async function scaledDown(file) {
  const bitmap = await createImageBitmap(file, { resizeWidth: SCALED_WIDTH_PX, resizeQuality: "high" });
  const canvas = new OffscreenCanvas(bitmap.width, bitmap.height);
  canvas.getContext("2d").drawImage(bitmap, 0, 0);
  return canvas.convertToBlob({ type: "image/jpeg" });
}

/** The image in base64. A photo that is too large for that is scaled down first, if the browser can read it. */
export async function imageData() {
  return base64Of(image.size > MOST_BYTES ? await scaledDown(image).catch(() => image) : image);
}

setImage(null);

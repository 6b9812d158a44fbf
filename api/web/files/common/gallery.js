// Small pictures of the icons and effects.

import { bitmapOf, call, named, send } from "./api.js";
import { element } from "./dom.js";
import { hueOf } from "./leds.js";
import { sign } from "./sign.js";

const ROWS = 8;
/** `icons` by group, `paints`, `effects` and `palettes`, once loaded. */
export const gallery = { icons: {}, paints: [], effects: [], palettes: [] };
const builtIn = new Map();
const effects = new Map();

async function cut(strip, names, into) {
  const whole = await bitmapOf(strip);
  for (const [index, name] of names.entries()) into.set(name, await createImageBitmap(whole, 0, ROWS * index, whole.width, ROWS));
}

export async function loadGallery() {
  const { icon_strip, effect_strip, ...lists } = await call("GET", "live/gallery");
  await cut(icon_strip, Object.values(lists.icons).flat(), builtIn);
  await cut(effect_strip, lists.effects, effects);
  Object.assign(gallery, lists);
}

/** For a name or a file in base64. Null if it has gone, or the browser cannot read its format. */
export async function iconBitmap(icon) {
  try {
    if (sign.extras.icons.includes(icon)) return await createImageBitmap(await (await send(named("icons", icon))).blob());
    return builtIn.get(icon) ?? (await bitmapOf(icon));
  } catch {
    return null;
  }
}

/** Fits the bitmap into the canvas, as the panel would. */
export function fitted(canvas, bitmap) {
  const pen = canvas.getContext("2d");
  pen.globalCompositeOperation = "source-over";
  pen.fillStyle = "#000";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  if (!bitmap) return pen;
  const scale = Math.min(canvas.width / bitmap.width, canvas.height / bitmap.height);
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.round(side * scale));
  pen.drawImage(bitmap, (canvas.width - width) >> 1, (canvas.height - height) >> 1, width, height);
  return pen;
}

export function paint(canvas, bitmap) {
  const pen = fitted(canvas, bitmap);
  const { panel } = sign.status;
  if (panel.color !== "mono") return canvas;
  for (const [mode, color] of [["saturation", "#000"], ["multiply", hueOf(panel)]]) {
    Object.assign(pen, { globalCompositeOperation: mode, fillStyle: color }).fillRect(0, 0, canvas.width, canvas.height);
  }
  return canvas;
}

export function effectPicture(name) {
  const bitmap = effects.get(name);
  return paint(element("canvas", { width: bitmap.width, height: ROWS }), bitmap);
}

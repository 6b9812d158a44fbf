// A picture drawn as glowing LEDs. It takes the same few canvas calls for a panel of any size.

import { segmentPainter } from "./segments.js";

const BOARD = "#060709";
const UNLIT = "#14161b";
// For a mono panel whose settings do not name the colour of its LEDs.
const USUAL_HUE = "#ffa726";
const GLOWS = [
  { detail: 1, strength: 0.34 },
  { detail: 0.4, strength: 0.26 },
];

function surface(width, height) {
  return Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
}

/** One LED's cell, as a pattern. `stops` run from its centre to the cell's edge. */
function dots(context, pitch, stops) {
  const cell = surface(pitch, pitch);
  const middle = pitch / 2;
  cell.fillStyle = cell.createRadialGradient(middle, middle, 0, middle, middle, middle);
  for (const [at, color] of stops) cell.fillStyle.addColorStop(at, color);
  cell.fillRect(0, 0, pitch, pitch);
  return context.createPattern(cell.canvas, "repeat");
}

/** The margin's four sides, each with a gradient that hides the glow at the canvas's edge. */
function rims(context, pitch) {
  const { width, height } = context.canvas;
  return [
    [[0, 0, pitch, 0], [0, 0, pitch, height]],
    [[0, 0, 0, pitch], [0, 0, width, pitch]],
    [[width, 0, width - pitch, 0], [width - pitch, 0, pitch, height]],
    [[0, height, 0, height - pitch], [0, height - pitch, width, pitch]],
  ].map(([inwards, box]) => {
    const gradient = context.createLinearGradient(...inwards);
    gradient.addColorStop(0, BOARD);
    gradient.addColorStop(1, `${BOARD}00`);
    return [gradient, ...box];
  });
}

function fill(context, mode, style, ...box) {
  context.globalCompositeOperation = mode;
  context.fillStyle = style;
  context.fillRect(...(box.length ? box : [0, 0, context.canvas.width, context.canvas.height]));
}

/** The colour that a mono panel's light has. White for any other panel. */
export const hueOf = ({ color, hue }) => hue ?? (color === "mono" ? USUAL_HUE : "#ffffff");

/** Sizes the canvas, with one dark cell all round for the glow, and returns `draw(bitmap)`. */
export function panelPainter(canvas, panel, pitch) {
  if (!panel.digits) return dotPainter(canvas, panel, pitch);
  return segmentPainter(canvas, panel, pitch, { lit: hueOf(panel), unlit: UNLIT, board: BOARD });
}

function dotPainter(canvas, panel, pitch) {
  const { width, height } = panel;
  const [columns, rows] = [width + 2, height + 2];
  const whole = [0, 0, (canvas.width = columns * pitch), (canvas.height = rows * pitch)];
  const screen = canvas.getContext("2d", { alpha: false });
  const light = surface(columns, rows);
  const haze = GLOWS.map(({ detail }) => surface(Math.ceil(columns * detail), Math.ceil(rows * detail)));
  const lens = dots(screen, pitch, [[0.5, "#fff"], [0.74, "#d8d8d8"], [0.86, "#000"]]);
  const unlit = dots(screen, pitch, [[0.72, UNLIT], [0.82, BOARD]]);
  const margin = rims(screen, pitch);

  return (bitmap) => {
    fill(light, "source-over", "#000");
    light.drawImage(bitmap, 1, 1);
    fill(light, "multiply", hueOf(panel));

    screen.globalCompositeOperation = "source-over";
    screen.imageSmoothingEnabled = false;
    screen.drawImage(light.canvas, ...whole);
    fill(screen, "multiply", lens);
    fill(screen, "lighten", BOARD);
    fill(screen, "lighten", unlit, pitch, pitch, width * pitch, height * pitch);

    // Adding the glow would shift the LEDs' own colours.
    screen.globalCompositeOperation = "lighten";
    screen.imageSmoothingEnabled = true;
    haze.forEach((blurred, index) => {
      blurred.imageSmoothingQuality = "high";
      blurred.drawImage(light.canvas, 0, 0, blurred.canvas.width, blurred.canvas.height);
      screen.globalAlpha = GLOWS[index].strength;
      screen.drawImage(blurred.canvas, ...whole);
    });
    screen.globalAlpha = 1;
    for (const rim of margin) fill(screen, "source-over", ...rim);
  };
}

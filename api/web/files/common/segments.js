// A picture drawn as seven-segment digits. Each digit is a cell of 4 x 5 pixels, of which eight are LEDs.

const CELL_WIDTH = 4;
const THICKNESS = 0.46;
// Each segment's pixel in its cell, and the line that it is drawn as, in pixels from the cell's corner.
const SEGMENTS = [
  { pixel: [1, 0], from: [0.95, 0.3], to: [2.25, 0.3] },
  { pixel: [2, 1], from: [2.65, 0.7], to: [2.65, 2.1] },
  { pixel: [2, 3], from: [2.65, 2.9], to: [2.65, 4.3] },
  { pixel: [1, 4], from: [0.95, 4.7], to: [2.25, 4.7] },
  { pixel: [0, 3], from: [0.55, 2.9], to: [0.55, 4.3] },
  { pixel: [0, 1], from: [0.55, 0.7], to: [0.55, 2.1] },
  { pixel: [1, 2], from: [0.95, 2.5], to: [2.25, 2.5] },
  { pixel: [3, 4], from: [3.45, 4.7], to: [3.46, 4.7] },
];

/** Sizes the canvas, and returns `draw(bitmap)`. `colors` has `lit`, `unlit` and `board`. */
export function segmentPainter(canvas, { width, height, digits }, pitch, colors) {
  canvas.width = (width + 2) * pitch;
  canvas.height = (height + 2) * pitch;
  const screen = canvas.getContext("2d", { alpha: false });
  const light = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });

  function stroke({ from, to }, left, color, opacity) {
    Object.assign(screen, { strokeStyle: color, globalAlpha: opacity, lineWidth: THICKNESS * pitch, lineCap: "round" });
    screen.beginPath();
    for (const [x, y] of [from, to]) screen.lineTo((1 + left + x) * pitch, (1 + y) * pitch);
    screen.stroke();
  }

  return (bitmap) => {
    light.drawImage(bitmap, 0, 0);
    const { data } = light.getImageData(0, 0, width, height);
    Object.assign(screen, { fillStyle: colors.board, globalAlpha: 1 }).fillRect(0, 0, canvas.width, canvas.height);
    for (let left = 0; left < digits * CELL_WIDTH; left += CELL_WIDTH) {
      for (const segment of SEGMENTS) {
        const [x, y] = segment.pixel;
        const start = 4 * (y * width + left + x);
        stroke(segment, left, colors.unlit, 1);
        stroke(segment, left, colors.lit, Math.max(...data.slice(start, start + 3)) / 255);
      }
    }
  };
}

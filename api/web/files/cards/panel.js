// The live panel, and the readings under it.

import { byId, element, prose, setText } from "../common/dom.js";
import { panelPainter } from "../common/leds.js";

const MAX_HEIGHT_SHARE = 0.3;
const PITCH_PX = { least: 2, most: 48 };

const canvas = byId("panel");
let panel, bitmap, draw, drawnFor;

/** A whole number of the screen's pixels for each LED keeps the dots alike. */
function fittingPitch() {
  const stage = canvas.parentElement;
  const room = stage.clientWidth - 2 * parseFloat(getComputedStyle(stage).paddingLeft);
  const across = room / (panel.width + 2);
  const down = (innerHeight * MAX_HEIGHT_SHARE) / (panel.height + 2);
  return Math.max(PITCH_PX.least, Math.floor(Math.min(across, down, PITCH_PX.most) * devicePixelRatio));
}

function fit() {
  if (!panel) return;
  const pitch = fittingPitch();
  const wanted = [panel.width, panel.height, panel.color, panel.hue, panel.digits, pitch, devicePixelRatio].join();
  if (wanted === drawnFor) return;
  drawnFor = wanted;
  draw = panelPainter(canvas, panel, pitch);
  canvas.style.width = `${canvas.width / devicePixelRatio}px`;
  if (bitmap) draw(bitmap);
}

export function showLight(newest) {
  bitmap?.close();
  draw((bitmap = newest));
}

export function milliamps(value) {
  return `${value.toLocaleString("en-GB", { maximumSignificantDigits: 3 })} mA`;
}

export function showProblems(problems) {
  const list = byId("problems");
  if (list.textContent === problems.join("").replaceAll("`", "")) return;
  list.replaceChildren(...problems.map((problem) => element("li", {}, ...prose(problem))));
}

export function showReadings(status, { dark }) {
  const { loop } = status;
  panel = status.panel;
  fit();
  const color = panel.color === "mono" ? "mono" : panel.color.toUpperCase();
  const rates = { refreshing: `${Math.round(loop.refresh_hz)} Hz`, resting: "Resting", down: "Down" };
  canvas.setAttribute("aria-label", status.dark ? "The panel is dark" : `The panel shows ${status.showing}`);
  setText(byId("dark"), dark);
  setText(byId("size"), panel.digits ? `${panel.digits} digits` : `${panel.width} × ${panel.height} ${color}`);
  setText(byId("chain"), `${panel.chips} × ${panel.chip}`);
  setText(byId("refresh"), rates[loop.state]);
  setText(byId("current"), milliamps(status.current_ma));
}

addEventListener("resize", fit);

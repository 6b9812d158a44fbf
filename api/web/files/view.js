// The live panel alone, for a dashboard's frame. It only reads.

import { Refusal } from "./common/api.js";
import { byId, setText } from "./common/dom.js";
import { watch } from "./common/feed.js";
import { panelPainter } from "./common/leds.js";
import { authorization } from "./common/token.js";

const LEAST_PITCH_PX = 2;
const NEEDS_KEY = "This view needs its key. Use the address that “tlcmatrix login --view” prints.";

const canvas = byId("panel");
let panel, bitmap, draw;

/** Opens the feed with the key in the address, or else with the token of a browser that is logged in. */
async function connect(signal) {
  const key = /^#key=(\w+)$/.exec(location.hash)?.[1];
  const headers = key ? { Authorization: `Bearer ${key}` } : authorization();
  const reply = await fetch("v1/live/view", { headers, signal });
  if (reply.ok) return reply;
  throw new Refusal(reply.status === 401 ? { cause: NEEDS_KEY } : await reply.json(), reply.status);
}

/** Sizes the canvas to the frame, with a whole number of screen pixels for each LED. */
function fit() {
  if (!panel) return;
  const room = Math.min(innerWidth / (panel.width + 2), innerHeight / (panel.height + 2));
  draw = panelPainter(canvas, panel, Math.max(LEAST_PITCH_PX, Math.floor(room * devicePixelRatio)));
  canvas.style.width = `${canvas.width / devicePixelRatio}px`;
  canvas.hidden = false;
  if (bitmap) draw(bitmap);
}

function showFault(words) {
  document.body.classList.toggle("lost", Boolean(words));
  setText(byId("fault"), words);
}

addEventListener("resize", fit);

watch({
  connect,
  open: () => showFault(""),
  status(status) {
    panel = status.panel;
    fit();
  },
  light(newest) {
    bitmap?.close();
    bitmap = newest;
    draw(bitmap);
  },
  lost: (refusal) => showFault(refusal || "Reconnecting…"),
});

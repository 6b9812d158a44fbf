// A pixel editor for an icon of 8 x 8.

import { asName, base64Of, call } from "./api.js";
import { byId, element } from "./dom.js";
import { fitted, gallery, isMono } from "./gallery.js";
import { setLabel } from "./rows.js";
import { onClick, onSubmit } from "./toast.js";

const SIDE = 8;
const CLEAR = "#000000";
const GREYS = ["#ffffff", "#b0b0b0", "#606060"];
const STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -SIDE, ArrowDown: SIDE };
const TRY_S = 3;

const dialog = byId("editor");
const form = byId("icon-form");
const dots = Array.from({ length: SIDE * SIDE }, (_, index) =>
  element("button", { tabindex: index ? -1 : 0, "aria-label": `Row ${Math.floor(index / SIDE) + 1}, dot ${(index % SIDE) + 1}` }),
);
let stroke, store;

function setDot(dot, color) {
  dot.value = color;
  dot.style.backgroundColor = color === CLEAR ? "" : color;
  dot.setAttribute("aria-pressed", color !== CLEAR);
}

/** A stroke that starts on its own colour rubs out. */
function colorFor(dot) {
  const { value } = byId("paints").querySelector(":checked");
  return dot.value === value ? CLEAR : value;
}

function swatch(color, label = color) {
  const radio = element("input", { type: "radio", name: "paint", value: color });
  setLabel(radio, label);
  radio.style.backgroundColor = color;
  return radio;
}

function layOutPaints() {
  const swatches = (isMono() ? GREYS : gallery.paints).map((color) => swatch(color));
  const mixer = element("input", { type: "color", class: "rgb", value: "#00c8a0" });
  const mixed = swatch(mixer.value, "Your colour");
  mixed.classList.add("rgb");
  setLabel(mixer, "Mix a colour");
  mixer.addEventListener("input", () => {
    mixed.style.backgroundColor = mixed.value = mixer.value;
    mixed.checked = true;
  });
  swatches[0].checked = true;
  byId("paints").replaceChildren(...swatches, swatch(CLEAR, "Eraser"), mixed, mixer);
}

const blank = () => element("canvas", { width: SIDE, height: SIDE });

function asFile() {
  const canvas = blank();
  const pen = canvas.getContext("2d");
  dots.forEach(({ value }, index) => {
    pen.fillStyle = value;
    if (value !== CLEAR) pen.fillRect(index % SIDE, Math.floor(index / SIDE), 1, 1);
  });
  return new Promise((resolve) => canvas.toBlob(resolve));
}

/** Starts from `bitmap`, if there is one. `save(name, file)` says whether it did. */
export function drawIcon(name, bitmap, save) {
  const { data } = fitted(blank(), bitmap).getImageData(0, 0, SIDE, SIDE);
  const hex = (at) => [...data.slice(at, at + 3)].map((part) => part.toString(16).padStart(2, "0")).join("");
  dots.forEach((dot, index) => setDot(dot, `#${hex(4 * index)}`));
  form.elements.icon.value = name;
  store = save;
  layOutPaints();
  dialog.showModal();
}

const board = byId("dots");
board.append(...dots);
board.addEventListener("pointerdown", ({ target }) => {
  if (dots.includes(target)) setDot(target, (stroke = colorFor(target)));
});
board.addEventListener("pointermove", (event) => {
  // A finger's events all go to the dot where it came down.
  const dot = document.elementFromPoint(event.clientX, event.clientY);
  if (stroke && event.buttons && dots.includes(dot)) setDot(dot, stroke);
});
addEventListener("pointerup", () => (stroke = null));
board.addEventListener("click", ({ target, detail }) => {
  const isByKeyboard = detail === 0;
  if (isByKeyboard && dots.includes(target)) setDot(target, colorFor(target));
});
board.addEventListener("keydown", (event) => {
  if (!STEPS[event.key]) return;
  event.preventDefault();
  dots[dots.indexOf(event.target) + STEPS[event.key]]?.focus();
});
board.addEventListener("focusin", ({ target }) => dots.forEach((dot) => (dot.tabIndex = dot === target ? 0 : -1)));

onClick("wipe", () => dots.forEach((dot) => setDot(dot, CLEAR)));
onClick("close-editor", () => dialog.close());
onClick("try-icon", async () => {
  await call("POST", "notices", { text: "", icon: await base64Of(await asFile()), duration: TRY_S, wake: true });
});
onSubmit(form, async () => {
  if (await store(asName(form.elements.icon.value), await asFile())) dialog.close();
});

// A pixel editor for an icon of 8 x 8.

import { guardDraft, onClick, onSubmit } from "../common/actions.js";
import { asName, base64Of, call } from "../common/api.js";
import { byId, element, setLabel } from "../common/dom.js";
import { FieldFault } from "../common/faults.js";
import { fitted, gallery } from "../common/gallery.js";
import { sign } from "../common/sign.js";
import { fewColors, isFullColor } from "./colors.js";

const SIDE = 8;
const CLEAR = "#000000";
const GREYS = ["#ffffff", "#b0b0b0", "#606060"];
const STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -SIDE, ArrowDown: SIDE };
const TRY_S = 3;

const dialog = byId("editor");
const form = byId("icon-form");
const dots = Array.from({ length: SIDE * SIDE }, (_, index) =>
  element("button", { "data-repeats": "", tabindex: index ? -1 : 0, "aria-label": `Row ${Math.floor(index / SIDE) + 1}, dot ${(index % SIDE) + 1}` }),
);
/** The colour of the stroke that is being drawn, and the dot that it has reached. */
let stroke = null;
let store, savedColors;

const colors = () => dots.map(({ value }) => value).join();
const isUnsaved = () => savedColors !== undefined && colors() !== savedColors && dots.some(({ value }) => value !== CLEAR);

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
  const { panel } = sign.status;
  const few = fewColors(panel).map(([name, color]) => swatch(color, name));
  const swatches = few.length ? few : (isFullColor(panel) ? gallery.paints : GREYS).map((color) => swatch(color));
  const mixer = element("input", { type: "color", value: "#00c8a0" });
  const mixed = swatch(mixer.value, "Your colour");
  setLabel(mixer, "Mix a colour");
  mixer.addEventListener("input", () => {
    mixed.style.backgroundColor = mixed.value = mixer.value;
    mixed.checked = true;
  });
  swatches[0].checked = true;
  byId("paints").replaceChildren(...swatches, swatch(CLEAR, "Eraser"), ...(isFullColor(panel) ? [mixed, mixer] : []));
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

function startFrom(name, bitmap) {
  const { data } = fitted(blank(), bitmap).getImageData(0, 0, SIDE, SIDE);
  const hex = (at) => [...data.slice(at, at + 3)].map((part) => part.toString(16).padStart(2, "0")).join("");
  dots.forEach((dot, index) => setDot(dot, `#${hex(4 * index)}`));
  savedColors = colors();
  form.elements.icon.value = name;
  layOutPaints();
}

/** Opens the drawing that was left unsaved, or else `bitmap`, if there is one. `save(name, file)` says whether it did. */
export function drawIcon(name, bitmap, save) {
  if (!isUnsaved()) startFrom(name, bitmap);
  store = save;
  dialog.showModal();
}

/** Draws the stroke on to a dot. A quick finger skips those in between. */
function strokeTo(dot) {
  const [from, to] = [stroke.dot, dot].map((each) => [dots.indexOf(each) % SIDE, Math.floor(dots.indexOf(each) / SIDE)]);
  const steps = Math.max(Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1]), 1);
  for (let step = 1; step <= steps; step++) {
    const [x, y] = from.map((start, axis) => Math.round(start + ((to[axis] - start) * step) / steps));
    setDot(dots[y * SIDE + x], stroke.color);
  }
  stroke.dot = dot;
}

const board = byId("dots");
board.append(...dots);
board.addEventListener("pointerdown", ({ target }) => {
  if (!dots.includes(target)) return;
  stroke = { color: colorFor(target), dot: target };
  strokeTo(target);
});
board.addEventListener("pointermove", (event) => {
  // A finger's events all go to the dot where it came down.
  const dot = document.elementFromPoint(event.clientX, event.clientY);
  if (stroke && event.buttons && dots.includes(dot)) strokeTo(dot);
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
  const notices = await call("GET", "notices");
  if (notices.some(({ remaining_s }) => remaining_s === null || remaining_s > TRY_S)) {
    throw new Error("A notice has the panel, so the icon cannot be tried. Dismiss that first.");
  }
  await call("POST", "notices", { text: "", icon: await base64Of(await asFile()), duration: TRY_S, wake: true });
});
onSubmit(form, async () => {
  const name = asName(form.elements.icon.value);
  const drawn = colors();
  if (!name) throw new FieldFault(form.elements.icon, "Give it one, such as heart.");
  if (!(await store(name, await asFile()))) return;
  savedColors = drawn;
  dialog.close();
});
guardDraft(isUnsaved);

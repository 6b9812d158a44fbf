// The forms for each kind of content: from a form to content, and back.

import { base64Of, call } from "./api.js";
import { byId, element, filledIn, setText } from "./dom.js";
import { effectPicture, gallery } from "./gallery.js";
import { showIcon } from "./picker.js";

const EXAMPLES = {
  Drawing: { kind: "drawing", shapes: [{ circle: [3, 3, 3], color: "red", fill: true }, { text: "REC", at: [9, 1] }] },
  Chart: { kind: "chart", values: [3, 5, 8, 6, 4, 7, 2], color: "cyan" },
  Spans: { kind: "text", text: [{ text: "21", color: "red" }, { text: "°C" }] },
  Group: { kind: "group", parts: [{ content: { kind: "clock" } }, { content: { kind: "effect", name: "snow" } }] },
};
const JSON_LINE = 50;
const HAS_FORM = ["text", "clock", "image", "effect"];
/** The file that the image's form holds. */
export let image = null;

export function setImage(file, words = file?.name ?? "or drop or paste one anywhere on this page") {
  image = file;
  setText(byId("file-name"), words);
}

function setOptions(select, names) {
  const chosen = select.value;
  select.replaceChildren(select.options[0], ...names.map((name) => new Option(name, name, false, name === chosen)));
}

export async function loadFonts() {
  setOptions(byId("text").elements.font, await call("GET", "fonts"));
}

export function offerEffects() {
  const chosen = byId("effect").elements.name?.value ?? gallery.effects[0];
  const tile = (name) => {
    const radio = element("input", { type: "radio", name: "name", value: name });
    radio.defaultChecked = name === chosen;
    return element("label", {}, radio, effectPicture(name), name);
  };
  byId("effects").replaceChildren(...gallery.effects.map(tile));
  setOptions(byId("effect").elements.palette, gallery.palettes);
  for (const select of document.querySelectorAll("select.effects")) setOptions(select, gallery.effects);
}

/** A form has no colour to give on a mono panel, where any but white is only dimmer. */
export function fitFormsTo(panel) {
  document.body.classList.toggle("mono", panel.color === "mono");
  for (const field of document.querySelectorAll(".rgb > *")) field.disabled = panel.color === "mono";
}

function parsed(json) {
  try {
    return JSON.parse(json);
  } catch (error) {
    throw new Error(`That is not JSON: ${error.message}.`);
  }
}

/** With `edited` from `fill`, whatever the user left alone stays as it was, also where a form has no field for it. */
export async function contentOf(kind, edited) {
  const fields = filledIn(byId(kind));
  if (kind === "json") return parsed(fields.json ?? "");
  if (kind === "text" && !fields.text && !fields.icon) throw new Error("There is no message yet. Type one, or choose an icon.");
  const { content, filled } = edited?.kind === kind ? edited : { content: {}, filled: {} };
  const changed = Object.keys({ ...filled, ...fields }).filter((name) => fields[name] !== filled[name]);
  const whole = { ...content, ...Object.fromEntries(changed.map((name) => [name, fields[name]])), kind };
  if (kind === "text") whole.text ??= "";
  if (kind === "image" && image) whole.data = await base64Of(image);
  if (kind === "image" && !whole.data) throw new Error("There is no image yet. Choose, drop or paste one.");
  return whole;
}

function hexOf(color) {
  const pen = element("canvas", {}).getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillStyle = color;
  return pen.fillStyle;
}

export function setFields(form, values) {
  for (const field of form.querySelectorAll("[name]")) {
    const value = values[field.name] ?? "";
    if (field.type === "radio") field.checked = field.value === value;
    else if (field.type === "checkbox") field.checked = value === true;
    else field.value = field.type === "color" ? hexOf(value) : value;
    if (field.selectedIndex === -1) field.selectedIndex = 0;
  }
}

/** What is short stays on one line: a line for each number would bury the content. */
function pretty(value, indent = "") {
  const flat = JSON.stringify(value);
  const isList = Array.isArray(value);
  if (flat.length <= JSON_LINE || typeof value !== "object" || (isList && typeof value[0] === "number")) return flat;
  const lines = Object.entries(value).map(([key, part]) => `${indent} ${isList ? "" : `${JSON.stringify(key)}: `}${pretty(part, `${indent} `)}`);
  return `${isList ? "[" : "{"}\n${lines.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}

function setJson(content) {
  byId("json").elements.json.value = pretty(content);
}

/** Puts content into the form that suits it. */
export async function fill(content) {
  const kind = HAS_FORM.includes(content.kind) && !Array.isArray(content.text) ? content.kind : "json";
  const form = byId(kind);
  if (kind === "json") setJson(content);
  else setFields(form, content);
  if (kind === "image") setImage(null, "or keep the page’s own");
  if (form.elements.icon) await showIcon(form);
  return { kind, content, filled: filledIn(form) };
}

export async function empty(kind) {
  const form = byId(kind);
  form.reset();
  if (kind === "image") setImage(null);
  if (!form.elements.icon) return;
  form.elements.icon.value = "";
  await showIcon(form);
}

for (const [name, content] of Object.entries(EXAMPLES)) {
  const button = byId("examples").appendChild(element("button", { type: "button", class: "quiet" }, name));
  button.addEventListener("click", () => setJson(content));
}
byId("json").elements.json.placeholder = '{"kind": "progress", "percent": 40}';
setImage(null);

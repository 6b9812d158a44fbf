// The forms for each kind of content: from a form to content, and back.

import { asName, call, freshName } from "../common/api.js";
import { byId, element } from "../common/dom.js";
import { FieldFault } from "../common/faults.js";
import { changedKeys, fieldIn, filledIn, keepFields, setFields, setOptions, withUnit } from "../common/fields.js";
import { effectPicture, gallery } from "../common/gallery.js";
import { namesOf, sign } from "../common/sign.js";
import { offerColor } from "./colors.js";
import { image, imageData, setImage } from "./image_form.js";
import { jsonContent, setJson } from "./json_form.js";
import { showIcon } from "./picker.js";

export const KINDS = [...byId("kind").options].map(({ value }) => value);
const NO_PAGE = { content: {}, filled: {} };
const GAP = "-";

export async function loadFonts() {
  setOptions(byId("text").elements.font, await call("GET", "fonts"));
}

export function offerEffects() {
  const chosen = byId("effect").elements.name?.value || gallery.effects[0];
  const tile = (name) => {
    const radio = element("input", { type: "radio", name: "name", value: name });
    radio.defaultChecked = name === chosen;
    return element("label", {}, radio, effectPicture(name), name);
  };
  byId("effects").replaceChildren(...gallery.effects.map(tile));
  setOptions(byId("effect").elements.palette, gallery.palettes);
  for (const field of document.querySelectorAll("select.effects")) setOptions(field, gallery.effects);
}

export function offerValues(values) {
  for (const field of document.querySelectorAll("select.values")) setOptions(field, namesOf(values));
}

/** Parses a chart's numbers. A comma parts them, unless spaces do: then it is a decimal comma. */
function numbersOf(field) {
  const text = field.value.trim().replaceAll("−", "-");
  const words = text.split(/[\s;]/.test(text) ? /,?[\s;]+/ : ",").filter(Boolean);
  return words.map((word) => {
    const number = Number(word.replace(",", "."));
    if (word !== GAP && !Number.isFinite(number)) throw new FieldFault(field, `“${word}” is not a number.`);
    return word === GAP ? null : number;
  });
}

function needOneOf(form, content, name) {
  const hasOwn = (content[name]?.length ?? content[name] ?? 0) !== 0 || content[name] === 0;
  if (hasOwn === Boolean(content.value)) throw new FieldFault(fieldIn(form, name), "Fill this in, or else choose a value to follow.");
}

/** For each kind, what turns its form's fields into content that the daemon takes. */
const FINISH = {
  text(form, content, before) {
    const text = form.elements.text.value;
    if (!text && !content.icon) throw new FieldFault(form.elements.text, "There is no message yet. Type one, or choose an icon.");
    const namesAValue = namesOf(sign.status.values).some((name) => text.includes(`{${name}}`) || text.includes(`{${name}:`));
    const isTemplate = before.content.kind ? before.content.template || (namesAValue && text !== before.content.text) : namesAValue;
    Object.assign(content, isTemplate ? { text: "", template: text } : { text });
  },
  timer(form, content, before) {
    if (content.duration && content.until) throw new FieldFault(form.elements.until, "A timer counts down from a length or to a time. Empty one of them.");
    // Only a timer that has a name can be started and paused.
    if (content.name) content.name = asName(content.name);
    else if (!before.content.kind) content.name = freshName("timer", namesOf(sign.status.timers));
  },
  progress: (form, content) => needOneOf(form, content, "percent"),
  chart(form, content) {
    content.values = numbersOf(form.elements.values);
    needOneOf(form, content, "values");
  },
  async image(form, content) {
    if (image) Object.assign(content, { dither: false, invert: false }, filledIn(form), { data: await imageData() });
    if (!content.data) throw new FieldFault(byId("file"), "There is none yet. Choose, drop or paste one.");
  },
};

/** Reads a form. With `edited` from `fill`, whatever the user left alone stays as it was, also where a form has no field for it. */
export async function contentOf(kind, edited) {
  if (kind === "json") return jsonContent();
  const form = byId(kind);
  const fields = filledIn(form);
  const before = edited?.kind === kind ? edited : NO_PAGE;
  const changes = changedKeys(before.filled, fields).map((name) => [name, fields[name]]);
  const content = { ...before.content, ...Object.fromEntries(changes), kind };
  await FINISH[kind]?.(form, content, before);
  return content;
}

/** The field that the daemon means by a key of the content. */
export function fieldOfContent(kind, key) {
  if (kind === "json") return byId("json").elements.json;
  return fieldIn(byId(kind), key === "template" ? "text" : key) ?? (kind === "image" ? byId("file") : null);
}

/** Puts content into the form that suits it, and returns what `contentOf` needs to read it back. */
export function fill(content) {
  const kind = KINDS.includes(content.kind) && content.kind !== "pattern" && !Array.isArray(content.text) ? content.kind : "json";
  const form = byId(kind);
  const values = content.values?.map((value) => value ?? GAP).join(" ");
  if (kind === "json") setJson(content);
  else setFields(form, { ...content, text: content.template ?? content.text, duration: withUnit(content.duration), values });
  if (kind === "image") setImage(null, true);
  // A gradient takes the colour's place.
  offerColor(form, sign.status.panel, !content.gradient);
  showIcon(form);
  return { kind, content, filled: filledIn(form) };
}

/** Notes what all the forms hold, and returns the function that puts it back. */
export function keepDrafts() {
  const forms = KINDS.map(byId);
  const putBack = forms.map(keepFields);
  const file = image;
  return () => {
    setImage(file);
    forms.forEach((form, index) => {
      putBack[index]();
      offerColor(form, sign.status.panel);
      showIcon(form);
    });
  };
}

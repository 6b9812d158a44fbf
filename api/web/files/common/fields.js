// Reading and filling the fields of a form.

import { element } from "./dom.js";

// The choice that stands for a value which a list does not offer, such as a palette of the user's own.
const AS_IT_IS = "as-it-is";

const fieldsOf = (form) => [...form.querySelectorAll("[name]")];

/** The fields that are filled in. The daemon reads numbers from text, and knows the defaults. */
export function filledIn(form) {
  const fields = [...new FormData(form)].map(([name, value]) => {
    const isDecimal = form.elements[name].matches?.("[inputmode=decimal], [data-is-decimal]");
    // Many phones offer only a decimal comma.
    return [name, isDecimal ? value.replace(",", ".") : value];
  });
  return Object.fromEntries(fields.filter(([, value]) => value !== ""));
}

/** The field of this name that is in use. */
export const fieldIn = (form, name) => fieldsOf(form).find((field) => field.name === name && !field.disabled && field.type !== "hidden");

/** Shows and enables a field, or hides it and leaves it out of its form. */
export function offer(field, isOffered) {
  field.disabled = !isOffered;
  field.closest("label").hidden = !isOffered;
}

function hexOf(color) {
  const pen = element("canvas", {}).getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillStyle = color;
  return pen.fillStyle.startsWith("#") ? pen.fillStyle : "#ffffff";
}

function select(field, value) {
  field.querySelector(`[value=${AS_IT_IS}]`)?.remove();
  field.value = value;
  if (field.selectedIndex !== -1) return;
  if (value === "" || value === "auto") field.selectedIndex = 0;
  else field.add(new Option(typeof value === "string" ? value : "As it is", AS_IT_IS, false, true));
}

export function setFields(form, values) {
  for (const field of fieldsOf(form)) {
    const value = values[field.name] ?? "";
    if (field.type === "radio") field.checked = field.value === value;
    else if (field.type === "checkbox") field.checked = value === true;
    else if (field.type === "datetime-local") field.value = value.slice(0, "2027-01-10T18:00".length);
    else if (field.options) select(field, field.name === "color" ? hexOf(value) : value);
    else field.value = field.type === "color" ? hexOf(value) : value;
  }
}

/** Notes what a form holds, and returns the function that puts it back. */
export function keepFields(form) {
  const kept = fieldsOf(form).map((field) => [field, field.value, field.checked]);
  return () => {
    for (const option of form.querySelectorAll(`[value=${AS_IT_IS}]`)) option.remove();
    for (const [field, value, checked] of kept) Object.assign(field, { value, checked });
  };
}

/** Offers these names after a list's first choice. The one that is chosen stays, even if it has gone. */
export function setOptions(field, names, chosen = field.value) {
  const wanted = [...new Set([...names, chosen].filter(Boolean))];
  const [first, ...offered] = field.options;
  if (offered.map(({ value }) => value).join() !== wanted.join()) field.replaceChildren(first, ...wanted.map((name) => new Option(name, name)));
  field.value = chosen;
}

/** Seconds as a user would type them, such as 2h. */
export function withUnit(seconds) {
  const [size, unit] = [[86_400, "d"], [3600, "h"], [60, "m"]].find(([size]) => seconds % size === 0) ?? [1, "s"];
  return seconds ? `${seconds / size}${unit}` : "";
}

/** The keys whose values differ. */
export function changedKeys(before, after) {
  const written = (value) => JSON.stringify(value ?? null);
  return Object.keys({ ...before, ...after }).filter((key) => written(before[key]) !== written(after[key]));
}

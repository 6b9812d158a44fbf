// An error that stands beside its field.

import { Refusal } from "./api.js";
import { element } from "./dom.js";

const ID = "fault";

export class FieldFault extends Error {
  constructor(field, words) {
    super(words);
    this.field = field;
  }
}

/** A field's label, less any unit after a comma. */
export function labelOf(field) {
  const words = [...(field.labels?.[0]?.childNodes ?? [])].find((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
  return (field.getAttribute("aria-label") ?? words?.data ?? "").split(",")[0].trim();
}

/**
 * Runs `request`, and turns a refusal into a fault of the field that it is about.
 * `find(keys)` is given such keys as ["periods", "1", "start"], or none, and returns that field if there is one.
 */
export async function inFields(find, request) {
  try {
    return await request();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { field: path = "", cause = error.message } = error.faults[0] ?? {};
    const field = find(path.match(/[^.[\]]+/g) ?? []);
    if (!field) throw error;
    // Whoever types JSON knows a fault by its key.
    throw new FieldFault(field, field.name === "json" ? error.message : cause);
  }
}

export function clearFault() {
  document.getElementById(ID)?.remove();
  for (const field of document.querySelectorAll("[aria-invalid]")) {
    field.removeAttribute("aria-invalid");
    field.removeAttribute("aria-errormessage");
  }
}

export function showFault({ field, message }) {
  clearFault();
  for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  const place = field.closest(".lead, .days, .moment, .dates, .actions") ?? field.closest("label") ?? field;
  place.after(element("p", { id: ID, class: "whole" }, `${labelOf(field)}: ${message}`));
  field.setAttribute("aria-invalid", true);
  field.setAttribute("aria-errormessage", ID);
  field.focus();
}

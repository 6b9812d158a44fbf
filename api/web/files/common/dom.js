// Making and reading elements. Every string goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A screen reader reads a live region again whenever it is written, even with the same text. */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** Text in which `backticks` mark code, as a list of nodes. */
export const prose = (text = "") => text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));

export const fromTemplate = (id) => byId(id).content.firstElementChild.cloneNode(true);

export function setLabel(control, label) {
  control.title = label;
  control.setAttribute("aria-label", label);
}

/** Runs `use`, or returns null if the browser blocks site data. */
export function withStorage(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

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

/** The fields that are filled in. The daemon reads numbers from text, and knows the defaults. */
export function filledIn(form) {
  const fields = [...new FormData(form)].map(([name, value]) => {
    const isDecimal = form.elements[name].inputMode === "decimal";
    // Many phones offer only a decimal comma.
    return [name, isDecimal ? value.replace(",", ".") : value];
  });
  return Object.fromEntries(fields.filter(([, value]) => value !== ""));
}

/** The daemon's words, less the sentences that send the reader to a terminal for what the page can do. */
export const withoutCommands = (words) => (words ?? "").replace(/ `tlcmatrix (on|brightness|schedule|dismiss|clear)\b[^`]*`[^.]*\./g, "");

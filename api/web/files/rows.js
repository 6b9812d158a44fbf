// Lists that follow the status.

import { byId, element, setText } from "./dom.js";
import { attempt } from "./toast.js";

/** A small button with a picture: `shape` names one of the page's symbols. */
export function tool(shape) {
  const button = byId("tool").content.firstElementChild.cloneNode(true);
  button.querySelector("use").setAttribute("href", `#shape-${shape}`);
  return button;
}

export function setLabel(button, label) {
  button.setAttribute("aria-label", (button.title = label));
}

function newRow({ key, open, tools }) {
  const words = element(open ? "button" : "div", { class: "words" }, element("strong", {}), " ", element("span", {}), element("small", {}));
  const buttons = tools.map(({ shape }) => tool(shape));
  const row = element("li", { "data-key": key }, words, ...buttons);
  if (open) words.addEventListener("click", () => attempt(row.item.open.act));
  buttons.forEach((button, index) => {
    button.addEventListener("click", () => row.item.tools[index].act && attempt(row.item.tools[index].act));
  });
  return row;
}

function update(row, item) {
  row.item = item;
  row.setAttribute("aria-current", Boolean(item.isCurrent));
  setText(row.querySelector("strong"), item.name);
  setText(row.querySelector("span"), item.summary);
  setText(row.querySelector("small"), item.facts.filter(Boolean).join(" · "));
  if (item.open) setLabel(row.firstChild, item.open.label);
  row.querySelectorAll(".tool").forEach((button, index) => {
    setLabel(button, item.tools[index].label);
    // A disabled button would lose the focus.
    button.setAttribute("aria-disabled", !item.tools[index].act);
  });
  return row;
}

/**
 * An item has `key`, `name`, `summary`, `facts`, `tools` of `{shape, label, act}`, and perhaps `open` and `isCurrent`.
 * Rows are kept and changed in place, so that news takes away neither the focus nor a click.
 */
export function showRows(list, items) {
  const focused = list.contains(document.activeElement) && document.activeElement;
  const old = new Map([...list.children].map((row) => [row.dataset.key, row]));
  const rows = items.map((item) => update(old.get(String(item.key)) ?? newRow(item), item));
  if (rows.length === old.size && rows.every((row, index) => row === list.children[index])) return;
  list.replaceChildren(...rows);
  if (focused) (focused.isConnected ? focused : byId(`${list.id}-title`)).focus({ preventScroll: true });
}

export function until(seconds) {
  const end = new Date(Date.now() + 1000 * seconds);
  const timeStyle = seconds < 600 ? "medium" : "short";
  return `until ${end.toLocaleString([], { timeStyle, dateStyle: seconds < 86_400 ? undefined : "medium" })}`;
}

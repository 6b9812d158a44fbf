// Lists that follow the status.

import { attempt } from "./actions.js";
import { byId, element, fromTemplate, setLabel, setText } from "./dom.js";

/** A small button with a picture: `shape` names one of the page's symbols. */
export function tool(shape, label) {
  return setTool(fromTemplate("tool"), shape, label);
}

function setTool(button, shape, label) {
  button.querySelector("use").setAttribute("href", `#shape-${shape}`);
  setLabel(button, label);
  return button;
}

function newRow({ key, open, tools }) {
  const verb = open ? [element("i", { class: "unseen" }, `${open.verb} `)] : [];
  const parts = [element("strong", {}), " ", element("span", {}), " ", element("small", {}), " ", element("em", {})];
  const words = element(open ? "button" : "div", { class: "words" }, ...verb, ...parts);
  const buttons = tools.map(({ shape, label }) => tool(shape, label));
  const row = element("li", { "data-key": key }, words, ...buttons);
  if (open) words.addEventListener("click", () => attempt(row.item.open.act, words));
  buttons.forEach((button, index) => {
    button.toggleAttribute("data-repeats", Boolean(tools[index].repeats));
    button.addEventListener("click", () => row.item.tools[index].act && attempt(row.item.tools[index].act, button));
  });
  return row;
}

function update(row, item) {
  const { name = "", summary = "", facts = [], warning = "" } = item;
  row.item = item;
  row.setAttribute("aria-current", Boolean(item.isCurrent));
  setText(row.querySelector("strong"), name);
  setText(row.querySelector("span"), summary);
  setText(row.querySelector("small"), facts.filter(Boolean).join(" · "));
  setText(row.querySelector("em"), warning.replaceAll("`", ""));
  row.querySelectorAll(".tool").forEach((button, index) => {
    const { shape, label, act } = item.tools[index];
    // A disabled button would lose the focus.
    setTool(button, shape, label).setAttribute("aria-disabled", !act);
  });
  return row;
}

/**
 * Shows a list. An item has a `key` and `tools` of `{shape, label, act, repeats}`.
 * It may have `name`, `summary`, `facts`, `warning`, `isCurrent`, and `open` of `{verb, act}`.
 * Rows are kept and changed in place, so that news takes away neither the focus nor a click.
 */
export function showRows(list, items) {
  const focused = list.contains(document.activeElement) && document.activeElement;
  const old = new Map([...list.children].map((row) => [row.dataset.key, row]));
  const rows = items.map((item) => update(old.get(String(item.key)) ?? newRow(item), item));
  if (rows.length === old.size && rows.every((row, index) => row === list.children[index])) return;
  list.replaceChildren(...rows);
  const title = list.closest("details")?.firstElementChild ?? byId(`${list.id}-title`);
  if (focused) (focused.isConnected ? focused : title).focus({ preventScroll: true });
}

/** Says beside a card's title how many things it holds, for when it is folded. */
export const showCount = (card, count) => setText(byId(card).querySelector("summary span"), count ? String(count) : "");

/** Why content is parked, or nothing if it is not. */
export const whyParked = ({ parked, remarks }) => (parked ? remarks[0] : "");

export function until(seconds) {
  const end = new Date(Date.now() + 1000 * seconds);
  const timeStyle = seconds < 600 ? "medium" : "short";
  return `until ${end.toLocaleString([], { timeStyle, dateStyle: seconds < 86_400 ? undefined : "medium" })}`;
}

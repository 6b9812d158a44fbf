// The lists of layers and notices.

import { call } from "./api.js";
import { byId, element, setText } from "./dom.js";
import { attempt } from "./toast.js";

function onClick(button, method, path, done) {
  button.addEventListener("click", () => attempt(() => call(method, path).then(() => done)));
}

function newRow({ path, verb, done }) {
  const button = element("button", { class: "quiet" }, verb);
  onClick(button, "DELETE", path, done);
  const words = element("div", {}, element("strong", {}), " ", element("span", {}), element("small", {}));
  return element("li", { "data-path": path }, words, button);
}

/** Rows are kept and changed in place, so that news takes away neither the focus nor a click. */
function showRows(list, items) {
  const focused = list.contains(document.activeElement) && document.activeElement;
  const old = new Map([...list.children].map((row) => [row.dataset.path, row]));
  const rows = items.map((item) => {
    const row = old.get(item.path) ?? newRow(item);
    setText(row.querySelector("strong"), item.name);
    setText(row.querySelector("span"), item.summary);
    setText(row.querySelector("small"), item.facts.filter(Boolean).join(" · "));
    row.querySelector("button").setAttribute("aria-label", `${item.verb} ${item.label}`);
    return row;
  });
  if (rows.length === old.size && rows.every((row, index) => row === list.children[index])) return;
  list.replaceChildren(...rows);
  if (focused) (focused.isConnected ? focused : byId(`${list.id}-title`)).focus({ preventScroll: true });
}

function until(seconds) {
  const end = new Date(Date.now() + 1000 * seconds);
  return `until ${seconds < 86_400 ? end.toLocaleTimeString() : end.toLocaleString()}`;
}

const layerItem = (layer) => ({
  path: `layers/${encodeURIComponent(layer.name)}`,
  name: layer.name,
  summary: layer.summary,
  facts: [
    layer.region ? `region ${layer.region}` : "whole panel",
    `priority ${layer.priority}`,
    layer.opacity < 1 && `opacity ${layer.opacity}`,
    layer.remaining_s !== null && until(layer.remaining_s),
    layer.source !== "http" && `from ${layer.source}`,
  ],
  verb: "Remove",
  label: `layer ${layer.name}`,
  done: `Layer ${layer.name} is removed.`,
});

const noticeItem = ({ id, summary, showing, remaining_s }) => ({
  path: `notices/${id}`,
  name: showing ? "Showing" : "Waiting",
  summary,
  facts: [remaining_s === null ? "until dismissed" : showing ? until(remaining_s) : `for ${Math.ceil(remaining_s)} s`],
  verb: "Dismiss",
  label: summary,
  done: "The notice is dismissed.",
});

export function showScene({ layers, notices, stream }) {
  showRows(byId("layers"), layers.map(layerItem).reverse());
  showRows(byId("notices"), notices.map(noticeItem));
  byId("next-page").hidden = !layers.some((layer) => layer.summary.startsWith("playlist"));
  byId("stream").hidden = !stream;
  setText(byId("stream"), stream ? `A stream from ${stream} covers the layers.` : "");
}

onClick(byId("clear"), "DELETE", "frame", "The display is clear.");
onClick(byId("dismiss-all"), "DELETE", "notices", "The notices are dismissed.");
onClick(byId("next-page"), "POST", "next-page");

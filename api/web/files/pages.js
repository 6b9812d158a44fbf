// The list of pages that take turns.

import { call, named } from "./api.js";
import { editPage } from "./composer.js";
import { byId } from "./dom.js";
import { showRows, until } from "./rows.js";
import { attempt, onClick } from "./toast.js";

let pages = [];

async function arrange(change) {
  listPages(await call("PUT", "pages", change));
}

function move(from, to) {
  const order = pages.map(({ name }) => name);
  order.splice(to, 0, ...order.splice(from, 1));
  return arrange({ order });
}

async function remove(name, position) {
  const path = named("pages", name);
  const page = await call("GET", path);
  await call("DELETE", path);
  return { done: `Page ${name} is removed.`, undo: () => call("PUT", path, { ...page, position }) };
}

const pageItem = ({ name, summary, showing, stale, duration_s, remaining_s }, index) => ({
  key: name,
  name,
  summary: summary === name ? "" : summary,
  isCurrent: showing,
  facts: [`${Math.round(10 * duration_s) / 10} s`, stale ? "its sender is quiet" : remaining_s !== null && until(remaining_s)],
  open: { label: `Turn to ${name}: ${summary}`, act: () => call("POST", `${named("pages", name)}/show`) },
  tools: [
    { shape: "up", label: `Move ${name} up`, act: index > 0 && (() => move(index, index - 1)) },
    { shape: "down", label: `Move ${name} down`, act: index < pages.length - 1 && (() => move(index, index + 1)) },
    { shape: "edit", label: `Edit ${name}`, act: async () => editPage(name, await call("GET", named("pages", name))) },
    { shape: "remove", label: `Remove page ${name}`, act: () => remove(name, index) },
  ],
});

const isHeld = () => pages.some(({ held }) => held);

function listPages(newest) {
  pages = newest;
  showRows(byId("pages"), pages.map(pageItem));
  byId("turning").hidden = byId("transition-field").hidden = pages.length < 2;
  byId("hold-page").setAttribute("aria-pressed", isHeld());
}

export function showPages(status) {
  listPages(status.pages);
  if (document.activeElement !== byId("transition")) byId("transition").value = status.transition ?? "none";
}

onClick("previous-page", () => call("POST", "previous-page"));
onClick("next-page", () => call("POST", "next-page"));
onClick("hold-page", () => arrange({ hold: !isHeld() }));
byId("transition").addEventListener("change", ({ target }) => attempt(() => arrange({ transition: target.value })));

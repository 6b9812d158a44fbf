// The list of pages that take turns.

import { attempt, onClick } from "../common/actions.js";
import { call, named } from "../common/api.js";
import { byId } from "../common/dom.js";
import { showRows, until, whyParked } from "../common/rows.js";
import { remove } from "../common/undo.js";
import { editPage } from "../composer/composer.js";

let pages = [];

async function arrange(change) {
  listPages(await call("PUT", "pages", change));
}

function move(from, to) {
  const order = pages.map(({ name }) => name);
  order.splice(to, 0, ...order.splice(from, 1));
  return arrange({ order });
}

async function turnTo(name) {
  const reply = await call("POST", `${named("pages", name)}/show`);
  return reply.remarks.length ? { done: `Page ${name}:`, reply } : undefined;
}

function edit(name) {
  const row = [...byId("pages").children].find(({ dataset }) => dataset.key === name);
  return editPage(name, row.querySelectorAll(".tool")[2]);
}

const pageItem = ({ name, summary, ...page }, index) => ({
  key: name,
  name,
  summary: summary === name ? "" : summary,
  isCurrent: page.showing,
  facts: [
    page.waiting ? page.remarks[0] : !page.parked && `${Math.round(10 * page.duration_s) / 10} s`,
    page.stale ? "its sender is quiet" : page.remaining_s !== null && until(page.remaining_s),
  ],
  warning: whyParked(page),
  open: { verb: "Turn to", act: () => turnTo(name) },
  tools: [
    { shape: "up", label: `Move ${name} up`, act: index > 0 && (() => move(index, index - 1)) },
    { shape: "down", label: `Move ${name} down`, act: index < pages.length - 1 && (() => move(index, index + 1)) },
    { shape: "edit", label: `Edit ${name}`, act: () => edit(name) },
    { shape: "remove", label: `Remove page ${name}`, act: () => remove(named("pages", name), `Page ${name} is removed.`) },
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

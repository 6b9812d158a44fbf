// The icon beside a message or a clock, and the dialog that chooses it.

import { attempt, onClick, onFile, tell } from "../common/actions.js";
import { asName, call, named, putNew } from "../common/api.js";
import { byId, element, setLabel } from "../common/dom.js";
import { gallery, iconBitmap, paint } from "../common/gallery.js";
import { noteChange } from "../common/hours.js";
import { tool } from "../common/rows.js";
import { namesOf, sign } from "../common/sign.js";
import { remove, undoable } from "../common/undo.js";
import { drawIcon } from "./editor.js";

const LONGEST_NAME = 40;
const dialog = byId("picker");
const search = byId("icon-search");
const buttons = [...document.querySelectorAll(".icon-field")];
let form, listedIcons;

const isOwn = (name) => sign.extras.icons.includes(name);

/** Makes a form's button show the icon in its field, if it has one. */
export async function showIcon(of) {
  if (!of.elements.icon) return;
  const button = of.querySelector(".icon-field");
  const [canvas, word] = button.children;
  const { value } = of.elements.icon;
  setLabel(button, value ? `Icon: ${value.length > LONGEST_NAME ? "an image" : value}` : "Icon");
  canvas.hidden = !value;
  word.hidden = Boolean(value);
  if (value) paint(canvas, await iconBitmap(value));
}

function setIcon(of, name) {
  of.elements.icon.value = name;
  noteChange(of);
  return showIcon(of);
}

function choose(name) {
  dialog.close();
  return setIcon(form, name);
}

async function loadOwnIcons() {
  sign.extras.icons = namesOf((await call("GET", "icons")).filter(({ stored }) => stored));
  followIcons();
}

/** Takes an icon that has been deleted out of the forms, and out of the open dialog. */
export function followIcons() {
  const before = listedIcons ?? [];
  listedIcons = sign.extras.icons;
  if (before.join() === listedIcons.join()) return;
  const builtIn = Object.values(gallery.icons).flat();
  for (const { form: each } of buttons) {
    const { value } = each.elements.icon;
    if (!before.includes(value) || isOwn(value) || builtIn.includes(value)) continue;
    setIcon(each, "");
    tell({ done: `The icon ${value} has been deleted, so it is out of your draft.` });
  }
  if (dialog.open) list();
}

async function deleteIcon(name) {
  const done = await remove(named("icons", name), `The icon ${name} is deleted.`);
  await loadOwnIcons();
  search.focus();
  return done;
}

function tile(name) {
  const canvas = element("canvas", { width: 8, height: 8 });
  iconBitmap(name).then((bitmap) => paint(canvas, bitmap));
  const button = element("button", { "aria-pressed": name === form.elements.icon.value }, canvas, name);
  button.addEventListener("click", () => attempt(() => choose(name), button));
  const item = element("li", { "data-name": name }, button);
  if (!isOwn(name)) return item;
  const bin = item.appendChild(tool("remove", `Delete icon ${name}`));
  bin.addEventListener("click", () => attempt(() => deleteIcon(name), bin));
  return item;
}

function filter() {
  const wanted = search.value.trim().toLowerCase();
  for (const group of byId("icon-groups").children) {
    const items = [...group.querySelectorAll("li")];
    for (const item of items) item.hidden = !`${item.dataset.name} ${group.firstChild.textContent}`.toLowerCase().includes(wanted);
    group.hidden = items.every((item) => item.hidden);
  }
  byId("no-icons").hidden = [...byId("icon-groups").children].some((group) => !group.hidden);
}

function list() {
  const builtIn = Object.entries(gallery.icons).map(([title, names]) => [title, names.filter((name) => !isOwn(name))]);
  const group = ([title, names]) => element("section", {}, element("h3", {}, title), element("ul", {}, ...names.map(tile)));
  byId("icon-groups").replaceChildren(...[["your own", sign.extras.icons], ...builtIn].map(group));
  filter();
}

/** Stores an icon and chooses it. Returns whether it did. */
async function store(name, file) {
  if (!(await undoable(() => putNew(named("icons", name), file, `Replace your icon ${name}?`)))) return false;
  await loadOwnIcons();
  await choose(name);
  return true;
}

export const takeIcon = (file) => store(asName(file.name.replace(/\.[^.]*$/, "")) || "icon", file);

for (const button of buttons) {
  button.addEventListener("click", () => {
    form = button.form;
    search.value = "";
    list();
    dialog.showModal();
  });
}

search.addEventListener("input", filter);
search.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  const found = [...dialog.querySelectorAll("li:not([hidden])")];
  (found.find((item) => item.dataset.name === search.value.trim()) ?? found[0])?.firstChild.click();
});
onClick("close-picker", () => dialog.close());
onClick("no-icon", () => choose(""));
onClick("upload-icon", () => byId("icon-file").click());
onFile("icon-file", takeIcon);
onClick("draw-icon", async () => {
  const { value } = form.elements.icon;
  dialog.close();
  drawIcon(isOwn(value) ? value : "", value ? await iconBitmap(value) : null, store);
});

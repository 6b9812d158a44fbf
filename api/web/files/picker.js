// The icon beside a message or a clock, and the dialog that chooses it.

import { asName, call, named } from "./api.js";
import { byId, element } from "./dom.js";
import { drawIcon } from "./editor.js";
import { gallery, iconBitmap, loadStoredIcons, paint } from "./gallery.js";
import { setLabel, tool } from "./rows.js";
import { attempt, onClick, onFile } from "./toast.js";

const dialog = byId("picker");
const search = byId("icon-search");
let form;

/** Makes a form's button show the icon in its field. */
export async function showIcon(of) {
  const [button, { value }] = [of.querySelector(".icon-field"), of.elements.icon];
  const [canvas, word] = button.children;
  setLabel(button, value ? `Icon: ${value.length > 40 ? "an image" : value}` : "Icon");
  if (value && !gallery.stored.includes(value)) await loadStoredIcons();
  if (value) paint(canvas, await iconBitmap(value));
  word.hidden = !(canvas.hidden = !of.elements.icon.value);
}

function choose(name) {
  form.elements.icon.value = name;
  dialog.close();
  return showIcon(form);
}

async function remove(name) {
  if (!confirm(`Delete the icon ${name}?`)) return;
  await call("DELETE", named("icons", name));
  await list();
  if (form.elements.icon.value === name) form.elements.icon.value = "";
  await showIcon(form);
}

function tile(name) {
  const canvas = element("canvas", { width: 8, height: 8 });
  iconBitmap(name).then((bitmap) => paint(canvas, bitmap));
  const button = element("button", { "aria-pressed": name === form.elements.icon.value }, canvas, name);
  button.addEventListener("click", () => attempt(() => choose(name)));
  const item = element("li", { "data-name": name }, button);
  if (!gallery.stored.includes(name)) return item;
  const bin = item.appendChild(tool("remove"));
  setLabel(bin, `Delete icon ${name}`);
  bin.addEventListener("click", () => attempt(() => remove(name)));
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

async function list() {
  await loadStoredIcons();
  const isOwn = (name) => gallery.stored.includes(name);
  const builtIn = Object.entries(gallery.icons).map(([title, names]) => [title, names.filter((name) => !isOwn(name))]);
  const group = ([title, names]) => element("section", {}, element("h3", {}, title), element("ul", {}, ...names.map(tile)));
  byId("icon-groups").replaceChildren(...[["your own", gallery.stored], ...builtIn].map(group));
  filter();
}

async function store(name, file) {
  const isKept = name !== form.elements.icon.value && gallery.stored.includes(name);
  if (isKept && !confirm(`Replace your icon ${name}?`)) return false;
  await call("PUT", named("icons", name), file);
  await choose(name);
  return true;
}

for (const button of document.querySelectorAll(".icon-field")) {
  button.addEventListener("click", () => attempt(async () => {
    form = button.form;
    search.value = "";
    await list();
    dialog.showModal();
  }));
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
onFile("icon-file", (file) => store(asName(file.name.replace(/\.[^.]*$/, "")) || "icon", file));
onClick("draw-icon", async () => {
  const { value } = form.elements.icon;
  dialog.close();
  drawIcon(gallery.stored.includes(value) ? value : "", value ? await iconBitmap(value) : null, store);
});

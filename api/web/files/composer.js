// Sending what the forms hold: at once, as a page or as a notice.

import { asName, call, named } from "./api.js";
import { byId, filledIn, setText } from "./dom.js";
import { contentOf, empty, fill, image, setFields, setImage } from "./forms.js";
import { attempt, onClick, onFile, onSubmit } from "./toast.js";
import { keepLayers } from "./undo.js";

// The daemon shows this layer alone, and removes it for any new content.
const PATTERN_LAYER = "test-pattern";
const kinds = [...byId("kinds").querySelectorAll("input")];
const [placement, asPage, asNotice] = ["placement", "as-page", "as-notice"].map(byId);
let kind = "text";
let edited = null;

function layOut() {
  for (const radio of kinds) byId(radio.value).hidden = !(radio.checked = radio.value === kind);
  const isPattern = kind === "pattern";
  byId("show-now").hidden = Boolean(edited);
  byId("add-page").hidden = byId("send-notice").hidden = Boolean(edited) || isPattern;
  byId("save-page").hidden = byId("stop-editing").hidden = !edited;
  byId("options").hidden = isPattern;
  placement.hidden = asNotice.hidden = asPage.elements.page.readOnly = Boolean(edited);
  byId("composer").classList.toggle("editing", Boolean(edited));
  setText(byId("show-title"), edited ? `Edit page ${edited.name}` : "Show");
  // The options may be folded away, so their summary tells of each that is set.
  const set = [placement, asPage, asNotice].filter((form) => !form.hidden).flatMap((form) => Object.entries(filledIn(form)));
  setText(byId("target"), set.map(([name, value]) => (value === "true" ? name : `${name} ${value}`)).join(", "));
}

function resetOptions() {
  for (const form of [placement, asPage, asNotice]) form.reset();
}

/** A region that was meant for a message is not meant for the clock. */
function choose(newKind) {
  if (newKind !== kind && !edited) resetOptions();
  kind = newKind;
  layOut();
}

async function showNow() {
  const { layer = kind === "pattern" ? PATTERN_LAYER : "main", ...place } = filledIn(placement);
  const path = named("layers", layer);
  const endsPages = layer === "main" && (await call("GET", "pages")).length > 1;
  const undo = endsPages && (await keepLayers());
  // As a file it may be larger than in JSON.
  const { summary, ...reply } = kind === "image" && image
    ? await call("PUT", `frame?${new URLSearchParams({ ...filledIn(byId("image")), layer, ...place })}`, image)
    : await call("PUT", path, { content: await contentOf(kind), ...place });
  return { done: endsPages ? `The ${summary} replaces the pages.` : `Layer ${layer} has the ${summary}.`, reply, undo };
}

/** After its icon, its first word or its kind, and unlike any other page's. */
async function freshName(content) {
  const word = [content.name, kind === "text" && (content.icon ?? content.text.trim().split(/\s/)[0]), content.kind];
  const stem = word.map((it) => asName(String(it || "")).slice(0, 20).toLowerCase()).find(Boolean) ?? "page";
  const taken = (await call("GET", "pages")).map(({ name }) => name);
  // What shows now becomes a page too, under the name of its kind.
  const main = (await call("GET", "layers")).find(({ name }) => name === "main");
  if (main && !taken.length) taken.push(main.summary.split(" ")[0]);
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}-${number}`;
  return name;
}

async function putPage(name, page) {
  await call("PUT", named("pages", name), page);
  return call("POST", `${named("pages", name)}/show`);
}

async function addPage() {
  const { page, ...timing } = filledIn(asPage);
  const content = await contentOf(kind);
  const name = page ? asName(page) : await freshName(content);
  const reply = await putPage(name, { content, ...timing });
  asPage.elements.page.value = "";
  layOut();
  return { done: `Page ${name} is added.`, reply };
}

async function sendNotice() {
  const reply = await call("POST", "notices", { content: await contentOf(kind), ...filledIn(asNotice) });
  return reply.showing ? { done: "The notice is sent.", reply } : "The notice waits its turn.";
}

function withUnit(seconds) {
  const [size, unit] = [[3600, "h"], [60, "m"]].find(([size]) => seconds % size === 0) ?? [1, "s"];
  return seconds ? `${seconds / size}${unit}` : "";
}

export async function editPage(name, page) {
  await stopEditing();
  edited = { ...(await fill(page.content)), name, page };
  setFields(asPage, { page: name, duration: withUnit(page.duration), lifetime: withUnit(page.lifetime) });
  choose(edited.kind);
  byId(kind).querySelector("textarea, input:not([type=hidden], [type=radio]), :checked").focus({ preventScroll: true });
  byId("composer").scrollIntoView({ block: "nearest" });
}

async function stopEditing() {
  if (edited) await empty(edited.kind);
  edited = null;
  resetOptions();
  layOut();
}

async function savePage() {
  const { name, page } = edited;
  const { duration, lifetime } = filledIn(asPage);
  const reply = await putPage(name, { ...page, content: await contentOf(kind, edited), duration, lifetime });
  await stopEditing();
  return { done: `Page ${name} is saved.`, reply };
}

const send = () => (edited ? savePage() : showNow());

/** An image shows at once, unless that would replace something that took work to make. */
async function takeImage(file) {
  setImage(file);
  choose("image");
  if (!edited && (await call("GET", "pages")).length < 2) return showNow();
  byId("composer").scrollIntoView({ block: "nearest" });
}

onClick("show-now", showNow);
onClick("add-page", addPage);
onClick("send-notice", sendNotice);
onClick("save-page", savePage);
onClick("stop-editing", stopEditing);
onFile("file", takeImage);
for (const { value } of kinds) onSubmit(byId(value), send);
onSubmit(asNotice, sendNotice);

byId("kinds").addEventListener("change", ({ target }) => choose(target.value));
byId("options").addEventListener("input", layOut);
addEventListener("pageshow", layOut);

byId("text").elements.text.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  attempt(send);
});

addEventListener("paste", (event) => {
  const { files, types } = event.clipboardData;
  // An office program copies text with a picture of it.
  const isTyping = event.target.matches?.("textarea, input") && types.includes("text/plain");
  if (!files.length || isTyping) return;
  event.preventDefault();
  attempt(() => takeImage(files[0]));
});

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    const [file] = event.dataTransfer.files;
    if (type === "drop" && file) attempt(() => takeImage(file));
  });
}

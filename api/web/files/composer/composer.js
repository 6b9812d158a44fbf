// Sending what the forms hold: at once, as a page or as a notice. It also edits a page in them.

import { guardDraft, onClick } from "../common/actions.js";
import { asName, call, callTagged, freshName, named, putNew } from "../common/api.js";
import { byId, setText, withStorage } from "../common/dom.js";
import { FieldFault, inFields } from "../common/faults.js";
import { changedKeys, filledIn } from "../common/fields.js";
import { stateOf } from "../common/hours.js";
import { namesOf, sign } from "../common/sign.js";
import { undoable } from "../common/undo.js";
import { contentOf, fieldOfContent, fill, keepDrafts, KINDS } from "./forms.js";
import { image, setImage } from "./image_form.js";
import { fieldOfOption, fillOptions, keepOptions, optionsFor, resetOptions } from "./options.js";
import { saveEdit } from "./saving.js";

// The daemon shows this layer alone, and removes it for any new content.
export const PATTERN_LAYER = "test-pattern";
const DRAFT_KEY = "tlcmatrix-draft";
const NOT_SAVED = "Nothing has changed.";
const kindField = byId("kind");
const message = byId("text").elements.text;
/** The page that is being edited, and the drafts that wait meanwhile. */
let edited = null;
/** The options as they were last sent. */
let sentOptions;

const kind = () => kindField.value;
const formsState = () => JSON.stringify([kind(), filledIn(byId(kind())), image?.name, stateOf(byId("placement"))]);
const hasUnsavedEdit = () => Boolean(edited) && formsState() !== edited.formsState;

function layOut() {
  const isPattern = kind() === "pattern";
  for (const each of KINDS) byId(each).hidden = each !== kind();
  kindField.querySelector("[value=pattern]").disabled = Boolean(edited);
  byId("show-now").hidden = Boolean(edited);
  for (const id of ["add-page", "send-notice"]) byId(id).hidden = Boolean(edited) || isPattern;
  for (const id of ["save-page", "stop-editing"]) byId(id).hidden = !edited;
  byId("options").hidden = isPattern;
  byId("composer").classList.toggle("editing", Boolean(edited));
  setText(byId("show-title"), edited ? `Edit page ${edited.name}` : "Show");
  setText(byId("edit-state"), hasUnsavedEdit() ? "Not saved" : "");
}

function choose(newKind) {
  // A region that went with a message is not meant for the clock.
  if (!edited && sentOptions === stateOf(byId("placement"))) resetOptions();
  kindField.value = newKind;
  layOut();
}

/** Runs a request for what the forms hold. A fault goes to its field. */
async function sending(request) {
  const sentKind = kind();
  const options = stateOf(byId("placement"));
  const find = (keys) => (keys[0] !== "content" && fieldOfOption(keys)) || fieldOfContent(sentKind, keys[0] === "content" ? keys[1] : keys[0]);
  const reply = await inFields(find, () => undoable(request));
  if (reply && !edited) sentOptions = options;
  if (reply && !edited && sentKind === "text") withStorage(() => sessionStorage.removeItem(DRAFT_KEY));
  return reply;
}

async function showNow() {
  const { layer = "main", ...place } = kind() === "pattern" ? { layer: PATTERN_LAYER } : optionsFor("show");
  const name = asName(layer) || "main";
  // As a file, an image may be larger than in JSON.
  const request = kind() === "image" && image
    ? [`frame?${new URLSearchParams({ ...filledIn(byId("image")), layer: name, ...place })}`, image]
    : [named("layers", name), { content: await contentOf(kind()), ...place }];
  const reply = await sending(() => call("PUT", ...request));
  return { done: `The sign has the ${reply.summary}.`, reply };
}

/** Names a page after its icon, its first word or its kind, and unlike any other. */
async function nameFor(content) {
  const firstWord = kind() === "text" && (content.icon ?? message.value.trim().split(/\s/)[0]);
  const words = [content.name, firstWord, content.kind];
  const stem = words.map((word) => asName(String(word || "").slice(0, 20)).toLowerCase()).find(Boolean);
  const taken = namesOf(await call("GET", "pages"));
  // What shows now becomes a page too, under the name of its kind.
  const main = sign.status.layers.find(({ name }) => name === "main");
  if (main && !taken.length) taken.push(main.summary.split(" ")[0]);
  return freshName(stem, taken);
}

/** Turns to a page that has been saved, and returns the newer of the two replies. */
const turnTo = (name, reply) => call("POST", `${named("pages", name)}/show`).catch(() => reply);

async function addPage() {
  const { page, ...times } = optionsFor("page");
  if (page && !asName(page)) throw new FieldFault(byId("placement").elements.page, "Use letters or digits, such as lunch.");
  const content = await contentOf(kind());
  const name = page ? asName(page) : await nameFor(content);
  const reply = await sending(() => putNew(named("pages", name), { content, ...times }, `There is a page ${name}. Replace it?`));
  if (!reply) return NOT_SAVED;
  if (sentOptions === stateOf(byId("placement"))) resetOptions();
  return { done: `Page ${name} is added.`, reply: await turnTo(name, reply) };
}

async function sendNotice() {
  const notice = { ...optionsFor("notice"), content: await contentOf(kind()) };
  return { done: "The notice is sent.", reply: await sending(() => call("POST", "notices", notice)) };
}

/** Opens a page in the forms. `opener` gets the focus afterwards. */
export async function editPage(name, opener) {
  if (hasUnsavedEdit() && !confirm(`Throw away your changes to the page ${edited.name}?`)) return;
  const { body: page, tag } = await callTagged("GET", named("pages", name));
  stopEditing();
  const drafts = { draftKind: kind(), putBack: [keepDrafts(), keepOptions()] };
  edited = { ...fill(page.content), ...drafts, name, page, tag, opener };
  fillOptions(name, page);
  kindField.value = edited.kind;
  edited.options = optionsFor("page");
  edited.formsState = formsState();
  layOut();
  byId(kind()).querySelector("textarea, input:not([type=hidden], [type=radio]), :checked").focus({ preventScroll: true });
  byId("composer").scrollIntoView({ block: "nearest" });
}

function stopEditing() {
  if (!edited) return;
  const { putBack, draftKind, opener } = edited;
  edited = null;
  for (const each of putBack) each();
  kindField.value = draftKind;
  layOut();
  (opener.isConnected ? opener : kindField).focus({ preventScroll: true });
}

async function savePage() {
  const saving = edited;
  const { name, page, tag } = saving;
  const state = formsState();
  const options = optionsFor("page");
  const changes = changedKeys(saving.options, options).map((key) => [key, options[key]]);
  const whole = { ...page, ...Object.fromEntries(changes), content: await contentOf(kind(), saving) };
  const reply = await sending(() => saveEdit(name, page, tag, whole));
  if (!reply) return "The page is not saved. Your changes are still here.";
  if (edited === saving && state !== formsState()) {
    const newest = await callTagged("GET", named("pages", name));
    Object.assign(saving, { page: newest.body, tag: newest.tag, options: { ...options }, formsState: state });
    return `Page ${name} is saved, but not what you have changed since.`;
  }
  if (edited === saving) stopEditing();
  return { done: `Page ${name} is saved.`, reply: await turnTo(name, reply) };
}

/** Puts a file into the image's form. Nothing changes on the sign until a button is pressed. */
export function takeImage(file) {
  setImage(file);
  choose("image");
  byId("composer").scrollIntoView({ block: "nearest" });
  return `The image is ready. Press ${edited ? "“Save page”" : "“Show now” or “Add as page”"}.`;
}

/** Enter does what the first button does. */
const pressFirstButton = () => byId(edited ? "save-page" : "show-now").click();

onClick("show-now", showNow);
onClick("add-page", addPage);
onClick("send-notice", sendNotice);
onClick("save-page", savePage);
onClick("stop-editing", stopEditing);
guardDraft(hasUnsavedEdit);

for (const form of KINDS.map(byId)) {
  form.noValidate = true;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    pressFirstButton();
  });
}
kindField.addEventListener("change", () => choose(kind()));
byId("composer").addEventListener("input", ({ target }) => target !== kindField && layOut());
addEventListener("pageshow", layOut);

message.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  pressFirstButton();
});

// A phone reloads a tab that it has put away.
message.value ||= withStorage(() => sessionStorage.getItem(DRAFT_KEY)) ?? "";
message.addEventListener("input", () => edited || withStorage(() => sessionStorage.setItem(DRAFT_KEY, message.value)));
layOut();

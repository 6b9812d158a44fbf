// The forms that show something: a message, an image, a clock or a pattern.

import { call } from "./api.js";
import { byId, filledIn, setText } from "./dom.js";
import { attempt, onSubmit } from "./toast.js";

const kinds = [...byId("kinds").querySelectorAll("input")];
const message = byId("message");
const placement = byId("placement");
let image = null;

function choose(kind) {
  for (const radio of kinds) {
    radio.checked = radio.value === kind;
    byId(radio.value).hidden = !radio.checked;
  }
}

const where = () => ({ layer: "main", ...filledIn(placement) });

/** A form has no colour to give on a mono panel, where any but white is only dimmer. */
export function fitFormsTo(panel) {
  for (const input of document.querySelectorAll("[type=color]")) {
    input.disabled = input.parentElement.hidden = panel.color === "mono";
  }
}

export async function loadFonts() {
  const select = message.elements.font;
  const [names, chosen] = [await call("GET", "fonts"), select.value];
  select.replaceChildren(select.options[0], ...names.map((name) => new Option(name, name, false, name === chosen)));
}

const shown = (layer) => `Layer ${layer.name} has the ${layer.summary}.`;

async function showContent(kind, form) {
  const { layer, ...place } = where();
  // These would change the path, and so never reach the daemon's own check of the name.
  if (/\/|^\.\.?$/.test(layer)) throw new Error(`${layer} is not a layer’s name. Use letters and digits, such as icon.`);
  const content = { kind, ...filledIn(form) };
  return shown(await call("PUT", `layers/${encodeURIComponent(layer)}`, { content, ...place }));
}

async function showImage() {
  if (!image) throw new Error("There is no image yet. Choose, drop or paste one.");
  const options = new URLSearchParams({ ...filledIn(byId("image")), ...where() });
  return shown(await call("PUT", `frame?${options}`, image));
}

function takeImage(file) {
  image = file;
  choose("image");
  setText(byId("file-name"), file.name);
  attempt(showImage);
}

onSubmit(message, async ({ submitter }) => {
  const { hold, ...text } = filledIn(message);
  if (submitter?.value !== "notice") return shown(await call("PUT", "text", { ...text, ...where() }));
  const notice = await call("POST", "notices", { ...text, hold });
  return notice.showing ? "The notice shows." : "The notice waits its turn.";
});
onSubmit(byId("image"), showImage);
onSubmit(byId("clock"), ({ target }) => showContent("clock", target));
onSubmit(byId("pattern"), ({ target }) => showContent("pattern", target));

byId("kinds").addEventListener("change", ({ target }) => choose(target.value));

message.elements.text.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  message.requestSubmit();
});

function showTarget() {
  const { layer, region } = where();
  setText(byId("target"), `layer ${layer}${region ? `, region ${region}` : ""}`);
}
placement.addEventListener("input", showTarget);
addEventListener("pageshow", showTarget);

byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) takeImage(target.files[0]);
  // Or choosing the same file again, after editing it, would be no change.
  target.value = "";
});

addEventListener("paste", (event) => {
  const { files, types } = event.clipboardData;
  // An office program copies text with a picture of it.
  const isTyping = event.target.matches?.("textarea, input") && types.includes("text/plain");
  if (!files.length || isTyping) return;
  event.preventDefault();
  takeImage(files[0]);
});

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop" && event.dataTransfer.files.length) takeImage(event.dataTransfer.files[0]);
  });
}

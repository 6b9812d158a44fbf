// Telling the user how an action went.

import { byId, withoutCommands } from "./dom.js";

const DONE_MS = 2500;
const TO_READ_AND_UNDO_MS = 12_000;
let timer, undo;

function tell({ error = "", done = "", reply, undo: newUndo }) {
  clearTimeout(timer);
  // A dialog covers the page, and so has its own place for an error.
  const failure = [...document.querySelectorAll("dialog[open] .failure")].at(-1) ?? byId("error");
  for (const place of [byId("error"), ...document.querySelectorAll(".failure")]) {
    place.textContent = place === failure ? error : "";
  }
  const remarks = [withoutCommands(reply?.unseen), ...(reply?.hints ?? [])].filter(Boolean);
  byId("done").textContent = [done, ...remarks].join(" ");
  byId("undo").hidden = !(undo = newUndo);
  if (done) timer = setTimeout(() => tell({}), undo || remarks.length ? TO_READ_AND_UNDO_MS : DONE_MS);
}

/** `action` may return a few words on its success, or `{done, reply, undo}`. An error stays until the next action. */
export async function attempt(action) {
  tell({});
  try {
    const result = await action();
    if (typeof result === "string") tell({ done: result });
    else if (result?.done) tell(result);
  } catch (error) {
    tell({ error: error.message });
  }
}

export function onClick(id, action) {
  byId(id).addEventListener("click", () => attempt(action));
}

export function onSubmit(form, action) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(action);
  });
}

export function onFile(id, action) {
  byId(id).addEventListener("change", ({ target }) => {
    const [file] = target.files;
    // Or choosing the same file again, after editing it, would be no change.
    target.value = "";
    if (file) attempt(() => action(file));
  });
}

byId("close-error").addEventListener("click", () => tell({}));
byId("undo").addEventListener("click", () => attempt(undo));

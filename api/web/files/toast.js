// Telling the user how an action went.

import { byId } from "./dom.js";

const DONE_MS = 2500;
let timer;

function tell(error, done) {
  clearTimeout(timer);
  byId("error").textContent = error;
  byId("done").textContent = done;
  if (done) timer = setTimeout(() => tell("", ""), DONE_MS);
}

/** `action` may return a few words on its success. An error stays until the next action. */
export async function attempt(action) {
  tell("", "");
  try {
    const done = await action();
    if (typeof done === "string") tell("", done);
  } catch (error) {
    tell(error.message, "");
  }
}

export function onSubmit(form, action) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(() => action(event));
  });
}

byId("close-error").addEventListener("click", () => tell("", ""));

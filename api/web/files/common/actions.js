// Running what a control does: once, with nothing moving meanwhile. The bar at the foot says how it went.

import { NoAnswer } from "./api.js";
import { byId, prose, setText } from "./dom.js";
import { clearFault, FieldFault, labelOf, showFault } from "./faults.js";

const DONE_MS = 6000;
const REMARKS_MS = 20_000;
// A tap's click comes a little after the finger has gone.
const AFTER_PRESS_MS = 80;

const draftChecks = [];
let runningCount = 0;
let isPressed = false;
let waitingUpdate, doneTimer, lastError, hasJustActed;

/** Shows an error, or else the words of `done` and the remarks of the daemon's `reply`. */
export function tell({ error, done = "", reply }) {
  clearTimeout(doneTimer);
  lastError = error;
  const words = error instanceof FieldFault ? `Nothing has changed. Check “${labelOf(error.field)}”.` : (error?.message ?? "");
  // A dialog covers the page, and so has its own place for an error.
  const errorPlace = [...document.querySelectorAll("dialog[open] .failure")].at(-1) ?? byId("error");
  for (const place of [byId("error"), ...document.querySelectorAll(".failure")]) {
    place.replaceChildren(...(place === errorPlace && words ? prose(words) : []));
  }
  if (error instanceof FieldFault) showFault(error);
  const remarks = reply?.remarks ?? [];
  byId("done").replaceChildren(...(done ? prose([done, ...remarks].join(" ")) : []));
  if (done) doneTimer = setTimeout(() => setText(byId("done"), ""), remarks.length ? REMARKS_MS : DONE_MS);
}

/** Takes away "does not answer", once the sign does. */
export function noteConnection() {
  if (lastError instanceof NoAnswer) tell({ done: "The sign answers again. Check that your last change is there." });
}

function updateIfStill() {
  if (runningCount || isPressed) return;
  const update = waitingUpdate;
  waitingUpdate = null;
  update?.();
}

/** Runs `update` once no action runs and nothing is pressed. A later update takes its place. */
export function whenStill(update) {
  waitingUpdate = update;
  updateIfStill();
}

/**
 * Runs an action, unless `control`'s last one still runs. With `data-repeats`, a control runs at each press.
 * `action` may return a few words on its success, or `{done, reply}`. An error stays until the next action.
 */
export async function attempt(action, control) {
  const lock = control?.hasAttribute("data-repeats") ? null : control;
  if (lock?.hasAttribute("aria-busy")) return;
  lock?.setAttribute("aria-busy", true);
  document.body.classList.toggle("busy", ++runningCount > 0);
  tell({});
  let outcome;
  try {
    const result = await action();
    outcome = typeof result === "string" ? { done: result } : { done: result?.done, reply: result?.reply };
  } catch (error) {
    outcome = { error };
  }
  lock?.removeAttribute("aria-busy");
  document.body.classList.toggle("busy", --runningCount > 0);
  clearFault();
  // A quiet success must not wipe out the words of an action that ran beside it.
  if (outcome.done || outcome.error) tell(outcome);
  updateIfStill();
}

export function onClick(id, action) {
  byId(id).addEventListener("click", () => attempt(action, byId(id)));
}

export function onSubmit(form, action) {
  form.noValidate = true;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(action, form);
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

/** Has the browser ask before the page is left, while `isUnsaved()` holds. */
export const guardDraft = (isUnsaved) => draftChecks.push(isUnsaved);

addEventListener("beforeunload", (event) => {
  if (draftChecks.some((isUnsaved) => isUnsaved())) event.preventDefault();
});

/** Drops the second half of a double click on a button, whatever has come under the pointer by then. */
function dropSecondClick(event) {
  if (event.detail > 1 && hasJustActed) {
    event.preventDefault();
    event.stopPropagation();
  } else if (event.type === "click") {
    hasJustActed = Boolean(event.target.closest?.("button:not([data-repeats])"));
  }
}

for (const type of ["mousedown", "click"]) addEventListener(type, dropSecondClick, { capture: true });

addEventListener("pointerdown", ({ target }) => (isPressed = Boolean(target.closest?.("button, summary"))));
for (const type of ["pointerup", "pointercancel", "blur"]) {
  addEventListener(type, () => setTimeout(() => {
    isPressed = false;
    updateIfStill();
  }, AFTER_PRESS_MS));
}

// The schedule's form. It follows other devices, until the user changes it.

import { guardDraft, onClick, onSubmit } from "../common/actions.js";
import { callTagged, isConflict } from "../common/api.js";
import { byId, fromTemplate, setText } from "../common/dom.js";
import { FieldFault, inFields } from "../common/faults.js";
import { fieldIn, filledIn, setFields, setOptions } from "../common/fields.js";
import { fieldInHours, hoursFields, hoursOf, noteChange, stateOf } from "../common/hours.js";
import { sign } from "../common/sign.js";
import { undoable } from "../common/undo.js";

const NIGHT = { start: "22:00", end: "07:00" };
const UNDIMMED_PERCENT = 100;
const form = byId("schedule");
const list = byId("periods");
/** The fields as the daemon has them, and its tag for that schedule. */
let savedState = stateOf(form);
let tag = null;
let isLoading = false;

const isEdited = () => stateOf(form) !== savedState;
const rows = () => [...list.querySelectorAll(".hours")];
const part = (row, name) => row.querySelector(`[data-name=${name}]`);

function showState() {
  setText(byId("schedule-card").querySelector("summary span"), isEdited() ? "Not saved" : "");
  byId("save-schedule").classList.toggle("primary", isEdited());
  setText(byId("schedule-state"), isEdited() ? "These changes are not saved yet." : "");
}

function newRow(period) {
  const row = hoursFields(period, () => byId("add-period").focus());
  row.querySelector(".actions").before(fromTemplate("period"));
  part(row, "percent").value = period.preset && period.percent === UNDIMMED_PERCENT ? "" : (period.percent ?? "");
  part(row, "exclusive").checked = Boolean(period.exclusive);
  setOptions(part(row, "preset"), sign.status.presets, period.preset ?? "");
  return row;
}

function periodOf(row) {
  const percent = part(row, "percent").value.trim().replace(",", ".") || undefined;
  const preset = part(row, "preset").value || undefined;
  const exclusive = part(row, "exclusive").checked;
  if (!percent && !preset) throw new FieldFault(part(row, "percent"), "Fill this in, or choose a preset. 0 is dark.");
  if (exclusive && !preset) throw new FieldFault(part(row, "preset"), "Choose the preset that is to show alone.");
  return { ...hoursOf(row), percent, preset, exclusive };
}

async function load({ dropsEdits }) {
  const { body, tag: newTag } = await callTagged("GET", "schedule");
  if (isEdited() && !dropsEdits) return;
  list.replaceChildren(...body.periods.map(newRow));
  setFields(form, body);
  savedState = stateOf(form);
  tag = newTag;
  showState();
}

export function showSchedule({ presets }, { schedule_tag, time, zone }) {
  setText(byId("sign-time"), time ? `On the sign it is ${time} (${zone}).` : "The sign’s time is not set yet.");
  for (const row of rows()) setOptions(part(row, "preset"), presets);
  // A proxy that compresses a reply marks its tag as weak.
  if (tag?.endsWith(schedule_tag) || isEdited() || isLoading) return;
  isLoading = true;
  // If it fails, so does the feed, which says so and tries again.
  load({ dropsEdits: false }).catch(() => {}).finally(() => (isLoading = false));
}

/** Returns the reply, or null if another device has changed the schedule and the user gives way. */
async function put(schedule) {
  try {
    return await callTagged("PUT", "schedule", schedule, { "If-Match": tag ?? '"unread"' });
  } catch (error) {
    if (!isConflict(error)) throw error;
    return confirm("The schedule has been changed meanwhile. Replace that change with yours?") ? callTagged("PUT", "schedule", schedule) : null;
  }
}

function fieldOf([name, index, ...rest]) {
  return name === "periods" && rows()[index] ? fieldInHours(rows()[index], ...rest) : fieldIn(form, name);
}

onSubmit(form, async () => {
  const state = stateOf(form);
  const schedule = { ...filledIn(form), periods: rows().map(periodOf) };
  const followsTheSun = schedule.periods.some(({ start, end }) => `${start}${end}`.includes("sun"));
  const missing = ["latitude", "longitude"].find((name) => followsTheSun && !schedule[name]);
  if (missing) throw new FieldFault(form.elements[missing], "Sunrise and sunset need the sign’s place. Fill this in.");
  const reply = await inFields(fieldOf, () => undoable(() => put(schedule)));
  if (!reply) return "The schedule is not saved. “Discard changes” shows the newer one.";
  savedState = state;
  tag = reply.tag;
  showState();
  return isEdited() ? "The schedule is saved, but not what you have changed since." : "The schedule is saved.";
});

onClick("discard-schedule", () => load({ dropsEdits: true }));
guardDraft(isEdited);
form.addEventListener("input", showState);
byId("add-period").addEventListener("click", () => {
  list.appendChild(newRow(NIGHT)).querySelector("select").focus();
  noteChange(list);
});

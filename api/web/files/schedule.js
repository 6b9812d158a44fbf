// The night schedule's form.

import { call } from "./api.js";
import { byId, element } from "./dom.js";
import { onSubmit } from "./toast.js";

const USUAL = { start: "22:00", end: "07:00", percent: 10 };
const form = byId("schedule");
const list = byId("periods");
let isEdited = false;

function newRow(period) {
  const field = (label, name, attributes) =>
    element("label", {}, label, element("input", { name, required: "", ...attributes }));
  // A time field has no 24:00.
  const time = (name) => ({ type: "time", value: period[name].replace("24:", "00:") });
  const remove = element("button", { type: "button", class: "quiet", "aria-label": "Remove period" }, "Remove");
  const row = element(
    "li",
    {},
    field("From", "start", time("start")),
    field("To", "end", time("end")),
    field("At most, %", "percent", { type: "number", min: 0, max: 100, step: "any", value: period.percent }),
    remove,
  );
  remove.addEventListener("click", () => {
    isEdited = true;
    row.remove();
    byId("add-period").focus();
  });
  return row;
}

function periodOf(row) {
  const [start, end, percent] = [...row.querySelectorAll("input")].map((input) => input.value);
  return { start, end: end === "00:00" ? "24:00" : end, percent };
}

/** It leaves alone what the user has changed and not yet saved. */
export async function loadSchedule() {
  const { periods, zone } = await call("GET", "schedule");
  if (isEdited || list.contains(document.activeElement)) return;
  list.replaceChildren(...periods.map(newRow));
  form.elements.zone.value = zone ?? "";
}

form.addEventListener("input", () => (isEdited = true));

byId("add-period").addEventListener("click", () => {
  isEdited = true;
  list.appendChild(newRow(USUAL)).querySelector("input").focus();
});

onSubmit(form, async () => {
  const periods = [...list.children].map(periodOf);
  await call("PUT", "schedule", { periods, zone: form.elements.zone.value.trim() || null });
  isEdited = false;
  return "The schedule is saved.";
});

// The schedule's form.

import { call } from "./api.js";
import { byId, element } from "./dom.js";
import { onSubmit } from "./toast.js";

const USUAL = { start: "22:00", end: "07:00", percent: 10 };
const DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const MINUTES = { h: 60, m: 1, s: 1 / 60 };
const form = byId("schedule");
const list = byId("periods");
let isEdited = false;
let presets = [];

function setEdited(value) {
  byId("save-schedule").classList.toggle("primary", (isEdited = value));
  for (const box of list.querySelectorAll(".moment")) {
    const [by, time, minutes] = box.querySelectorAll("select, input");
    minutes.parentElement.hidden = minutes.disabled = !(time.hidden = time.disabled = by.value !== "");
  }
  const hasSun = [...list.querySelectorAll(".moment select")].some((by) => by.value);
  for (const label of form.querySelectorAll(".place")) label.hidden = !(label.control.required = hasSun);
}

/** A time of day, or sunrise or sunset and the minutes after it. */
function fillMoment(box, value) {
  const { label } = box.dataset;
  const [, sun = "", sign, offset = ""] = value.match(/^(sunrise|sunset)\s*([+-])?(.*)/) ?? [];
  const after = [...offset.matchAll(/([\d.]+)\s*([hms])/g)].reduce((sum, [, count, unit]) => sum + count * MINUTES[unit], 0);
  const choices = [["The time", ""], ["Sunrise", "sunrise"], ["Sunset", "sunset"]];
  const by = element("select", { "aria-label": label }, ...choices.map(([words, it]) => new Option(words, it, false, it === sun)));
  // A time field has no 24:00.
  const time = sun ? USUAL[box.dataset.name] : value.replace("24:", "00:");
  box.append(
    element("label", {}, label, by),
    element("input", { type: "time", required: "", value: time, "aria-label": `${label}: time` }),
    element("label", {}, "Minutes after", element("input", { type: "number", step: "any", value: sign === "-" ? -after : after, "aria-label": `${label}: minutes after` })),
  );
}

function momentOf(box) {
  const [sun, time, minutes] = [...box.querySelectorAll("select, input")].map(({ value }) => value);
  if (!sun) return time;
  return Number(minutes) ? `${sun}${minutes > 0 ? "+" : ""}${Number(minutes)}m` : sun;
}

function offerPresets(select, chosen) {
  const names = [...new Set([...presets, chosen].filter(Boolean))];
  select.replaceChildren(new Option("None", ""), ...names.map((name) => new Option(name, name, false, name === chosen)));
}

function dayBox(day, days) {
  const value = day.slice(0, 3).toLowerCase();
  const box = element("input", { type: "checkbox", value, "aria-label": day });
  box.checked = !days?.length || days.includes(value);
  return element("label", {}, box, day.slice(0, 2));
}

function newRow(period) {
  const row = byId("period").content.firstElementChild.cloneNode(true);
  for (const box of row.querySelectorAll(".moment")) fillMoment(box, period[box.dataset.name]);
  row.querySelector("[name=percent]").value = period.percent;
  offerPresets(row.querySelector("[name=preset]"), period.preset);
  row.querySelector(".days").append(...DAYS.map((day) => dayBox(day, period.days)));
  row.querySelector("button").addEventListener("click", () => {
    row.remove();
    setEdited(true);
    byId("add-period").focus();
  });
  return row;
}

function periodOf(row) {
  const [start, end] = [...row.querySelectorAll(".moment")].map(momentOf);
  const days = [...row.querySelectorAll(".days :checked")].map(({ value }) => value);
  if (!days.length) throw new Error(`The period from ${start} has no days. Choose one, or remove it.`);
  return {
    start,
    end: end === "00:00" ? "24:00" : end,
    percent: row.querySelector("[name=percent]").value,
    preset: row.querySelector("[name=preset]").value || undefined,
    days: days.length < DAYS.length ? days : undefined,
  };
}

export function offerPresetsToSchedule(names) {
  if (names.join() === presets.join()) return;
  presets = names;
  for (const select of list.querySelectorAll("[name=preset]")) offerPresets(select, select.value);
}

/** It leaves alone what the user has changed and not yet saved. */
export async function loadSchedule({ dropEdits = false } = {}) {
  const schedule = await call("GET", "schedule");
  if (!dropEdits && (isEdited || list.contains(document.activeElement))) return;
  list.replaceChildren(...schedule.periods.map(newRow));
  for (const name of ["zone", "latitude", "longitude"]) form.elements[name].value = schedule[name] ?? "";
  setEdited(false);
}

form.addEventListener("input", () => setEdited(true));

byId("add-period").addEventListener("click", () => {
  list.appendChild(newRow(USUAL)).querySelector("select").focus();
  setEdited(true);
});

onSubmit(form, async () => {
  const typed = (name) => form.elements[name].value.trim().replace(",", ".") || null;
  const periods = [...list.children].map(periodOf);
  await call("PUT", "schedule", { periods, zone: typed("zone"), latitude: typed("latitude"), longitude: typed("longitude") });
  setEdited(false);
  return "The schedule is saved.";
});

setEdited(false);

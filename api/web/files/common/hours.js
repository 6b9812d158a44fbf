// The fields of a time of day on some days: a page's hours, and a period of the schedule.

import { element, fromTemplate } from "./dom.js";
import { FieldFault } from "./faults.js";
import { tool } from "./rows.js";

const DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const MINUTES_BY_UNIT = { h: 60, m: 1, s: 1 / 60 };
const DATE_LISTS = { dates: "Only on", except: "Except on" };
const YEAR_DIGITS = "2027-".length;

const part = (hours, name) => hours.querySelector(`[data-name=${name}]`);
const controlsOf = (box) => [...box.querySelectorAll("select, input")];

/** Has the form know that a click has changed it. */
export const noteChange = (within) => within.dispatchEvent(new Event("input", { bubbles: true }));

/** Fills a box with a time of day, or with sunrise or sunset and the minutes after it. */
function fillMoment(box, value) {
  const { label } = box.dataset;
  const [, sun = "", sign, offset = ""] = value.match(/^(sunrise|sunset)([+-])?(.*)/) ?? [];
  const amounts = [...offset.matchAll(/([\d.]+)([hms])/g)];
  const after = amounts.reduce((sum, [, count, unit]) => sum + count * MINUTES_BY_UNIT[unit], 0);
  const choices = [["The time", ""], ["Sunrise", "sunrise"], ["Sunset", "sunset"]];
  const by = element("select", { "aria-label": label }, ...choices.map(([words, it]) => new Option(words, it, false, it === sun)));
  // A time field has no 24:00.
  const time = element("input", { type: "time", value: sun ? "00:00" : value.replace("24:", "00:"), "aria-label": `${label}: time` });
  const minutes = element("input", { type: "number", step: "any", value: sign === "-" ? -after : after, "aria-label": `${label}: minutes after` });
  box.append(element("label", {}, label, by), time, element("label", {}, "Minutes after", minutes));
  const showOne = () => {
    time.hidden = by.value !== "";
    minutes.parentElement.hidden = by.value === "";
  };
  by.addEventListener("input", showOne);
  showOne();
}

function momentOf(box) {
  const [by, time, minutes] = controlsOf(box);
  const after = Number(minutes.value);
  if (by.value) return after ? `${by.value}${after > 0 ? "+" : ""}${after}m` : by.value;
  if (!time.value) throw new FieldFault(time, "Choose a time.");
  return time.value;
}

function dayBox(day, days) {
  const value = day.slice(0, 3).toLowerCase();
  const box = element("input", { type: "checkbox", value, "aria-label": day });
  box.checked = !days?.length || days.includes(value);
  return element("label", {}, box, day.slice(0, 2));
}

function daysOf(hours) {
  const days = [...part(hours, "days").querySelectorAll(":checked")].map(({ value }) => value);
  if (!days.length) throw new FieldFault(fieldInHours(hours, "days"), "No day is chosen. Choose at least one.");
  return days.length < DAYS.length ? days : undefined;
}

/** A date field needs a year, even for a day of every year. */
function withYear(day) {
  if (day.length !== "12-24".length) return day;
  return `${day === "02-29" ? 2028 : new Date().getFullYear()}-${day}`;
}

/** The fields of one day or range, such as `12-24..12-26`. */
function datesRow(title, range = "") {
  const [first, last = ""] = range.split("..");
  const isYearly = element("input", { type: "checkbox" });
  isYearly.checked = withYear(first) !== first;
  const remove = tool("remove", "Remove these dates");
  const row = element(
    "div",
    { class: "dates" },
    element("label", {}, title, element("input", { type: "date", value: withYear(first) })),
    element("label", {}, "Last day, if more", element("input", { type: "date", value: withYear(last) })),
    element("label", { class: "check" }, isYearly, "Every year"),
    remove,
  );
  remove.addEventListener("click", () => {
    const list = row.parentElement;
    row.remove();
    list.closest(".hours").querySelector(`[data-adds=${list.dataset.name}]`).focus();
    noteChange(list);
  });
  return row;
}

function datesOf(list) {
  const ranges = [...list.querySelectorAll(".dates")].map((row) => {
    const [first, last, isYearly] = controlsOf(row);
    if (!first.value) throw new FieldFault(first, "Choose a day, or remove these dates.");
    const days = [first.value, last.value].filter(Boolean);
    return days.map((day) => day.slice(isYearly.checked ? YEAR_DIGITS : 0)).join("..");
  });
  return ranges.length ? ranges : undefined;
}

/** Makes the fields for `start`, `end`, `days`, `dates` and `except`. `onRemove` is called by its Remove button. */
export function hoursFields(given, onRemove) {
  const hours = fromTemplate("hours");
  fillMoment(part(hours, "start"), given.start ?? "00:00");
  fillMoment(part(hours, "end"), given.end ?? "24:00");
  part(hours, "days").append(...DAYS.map((day) => dayBox(day, given.days)));
  for (const [name, title] of Object.entries(DATE_LISTS)) {
    const list = part(hours, name);
    list.append(...(given[name] ?? []).map((range) => datesRow(title, range)));
    hours.querySelector(`[data-adds=${name}]`).addEventListener("click", () => {
      list.appendChild(datesRow(title)).querySelector("input").focus();
      noteChange(list);
    });
  }
  hours.querySelector("[data-removes]").addEventListener("click", () => {
    const list = hours.parentElement;
    hours.remove();
    onRemove();
    noteChange(list);
  });
  return hours;
}

export function hoursOf(hours) {
  const end = momentOf(part(hours, "end"));
  return {
    start: momentOf(part(hours, "start")),
    end: end === "00:00" ? "24:00" : end,
    days: daysOf(hours),
    dates: datesOf(part(hours, "dates")),
    except: datesOf(part(hours, "except")),
  };
}

/** The field that the daemon means by such keys as `dates`, `1`. A fault of the whole goes to its end. */
export function fieldInHours(hours, name = "end", index = 0) {
  const box = part(hours, name) ?? part(hours, "end");
  if (box.matches("input, select")) return box;
  const inputs = [...(box.querySelectorAll(".dates")[index] ?? box).querySelectorAll("input")];
  return inputs.find((input) => !input.closest("[hidden]"));
}

/** All that some fields hold, as one text, to tell whether they have changed. */
export const stateOf = (box) => JSON.stringify(controlsOf(box).map(({ value, checked }) => [value, checked]));

// Named values, with + and −, and timers, with start and pause.

import { onSubmit } from "../common/actions.js";
import { call, named } from "../common/api.js";
import { byId } from "../common/dom.js";
import { FieldFault, inFields } from "../common/faults.js";
import { showCount, showRows, until } from "../common/rows.js";
import { remove } from "../common/undo.js";

const form = byId("new-value");
const NUMBER = /^[-+]?\d+([.,]\d+)?$/;

function valueItem({ name, value, stale, remaining_s }) {
  const path = named("values", name);
  const adding = (add) => (stale || Number.isFinite(Number(value))) && (() => call("PUT", path, { add }));
  return {
    key: name,
    name,
    summary: String(value),
    facts: [stale ? "its sender is quiet" : remaining_s !== null && until(remaining_s)],
    tools: [
      { shape: "minus", label: `Take 1 from ${name}`, act: adding(-1), repeats: true },
      { shape: "plus", label: `Add 1 to ${name}`, act: adding(1), repeats: true },
      { shape: "remove", label: `Remove value ${name}`, act: () => remove(path, `The value ${name} is removed.`) },
    ],
  };
}

function onAClock(seconds) {
  const twoDigits = (number) => String(Math.floor(number) % 60).padStart(2, "0");
  const minutes = seconds < 3600 ? Math.floor(seconds / 60) : `${Math.floor(seconds / 3600)}:${twoDigits(seconds / 60)}`;
  return `${minutes}:${twoDigits(seconds)}`;
}

function timerItem({ name, seconds, counts_down, running, done }) {
  const control = (action) => () => call("POST", named("timers", name), { action });
  return {
    key: name,
    name,
    summary: onAClock(counts_down ? Math.ceil(seconds) : seconds),
    facts: [done ? "done" : running ? "running" : "paused"],
    tools: [
      running && !done ? { shape: "hold", label: `Pause ${name}`, act: control("pause") } : { shape: "start", label: `Start ${name}`, act: control("start") },
      { shape: "back", label: `Reset ${name}`, act: control("reset") },
    ],
  };
}

export function showValues({ values, timers }) {
  showRows(byId("timers"), timers.map(timerItem));
  showRows(byId("values"), values.map(valueItem));
  showCount("values-card", values.length + timers.length);
}

onSubmit(form, async () => {
  const { name: nameField, value: valueField } = form.elements;
  const name = nameField.value.trim();
  const typed = valueField.value.trim() || "0";
  if (!name) throw new FieldFault(nameField, "Give it one, such as score.");
  const value = NUMBER.test(typed) ? Number(typed.replace(",", ".")) : typed;
  await inFields(([key]) => (key === "value" ? valueField : nameField), () => call("PUT", named("values", name), { value }));
  return `The value is set. Write {${name}} in a message to show it.`;
});

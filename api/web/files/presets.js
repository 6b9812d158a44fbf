// Presets: the scene, saved under a name.

import { asName, call, named } from "./api.js";
import { byId } from "./dom.js";
import { showRows } from "./rows.js";
import { onSubmit } from "./toast.js";
import { keepLayers } from "./undo.js";

const form = byId("new-preset");
let names = [];

async function show(name) {
  const undo = await keepLayers();
  const layers = await call("POST", `${named("presets", name)}/show`);
  return { done: `Preset ${name} is back.`, reply: layers.at(-1), undo };
}

async function remove(name) {
  if (!confirm(`Delete the preset ${name}?`)) return;
  await call("DELETE", named("presets", name));
  return `Preset ${name} is deleted.`;
}

export function showPresets({ presets, preset }) {
  names = presets;
  const item = (name) => ({
    key: name,
    name,
    summary: "",
    facts: [],
    isCurrent: name === preset,
    open: { label: `Show preset ${name}`, act: () => show(name) },
    tools: [{ shape: "remove", label: `Delete preset ${name}`, act: () => remove(name) }],
  });
  showRows(byId("presets"), presets.map(item));
}

onSubmit(form, async () => {
  const name = asName(form.elements.preset.value);
  if (names.includes(name) && !confirm(`Replace the preset ${name} with what shows now?`)) return;
  await call("PUT", named("presets", name));
  form.reset();
  return `Preset ${name} is saved.`;
});

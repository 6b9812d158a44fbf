// Presets: the scene, saved under a name.

import { onSubmit } from "../common/actions.js";
import { asName, call, named, putNew } from "../common/api.js";
import { byId } from "../common/dom.js";
import { FieldFault } from "../common/faults.js";
import { showCount, showRows } from "../common/rows.js";
import { namesOf } from "../common/sign.js";
import { remove, undoable } from "../common/undo.js";
import { PATTERN_LAYER } from "../composer/composer.js";

const form = byId("new-preset");

async function show(name) {
  const layers = await undoable(() => call("POST", `${named("presets", name)}/show`));
  return { done: `Preset ${name} is back.`, reply: layers.at(-1) };
}

export function showPresets(presets, current) {
  const item = (name) => ({
    key: name,
    name,
    isCurrent: name === current,
    open: { verb: "Show preset", act: () => show(name) },
    tools: [{ shape: "remove", label: `Delete preset ${name}`, act: () => remove(named("presets", name), `Preset ${name} is deleted.`) }],
  });
  showRows(byId("presets"), presets.map(item));
  showCount("presets-card", presets.length);
}

onSubmit(form, async () => {
  const field = form.elements.preset;
  const typed = field.value;
  const name = asName(typed);
  if (!name) throw new FieldFault(field, "Give it one, such as evening.");
  const layers = namesOf(await call("GET", "layers"));
  if (layers.join() === PATTERN_LAYER) throw new Error("A preset does not keep a test pattern. Show something else first.");
  const saved = await undoable(() => putNew(named("presets", name), undefined, `Replace the preset ${name} with what shows now?`));
  if (!saved) return "Nothing has changed.";
  if (field.value === typed) form.reset();
  return `Preset ${name} is saved, with ${saved.summary}.`;
});

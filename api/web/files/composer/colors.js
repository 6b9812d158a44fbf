// The colour fields, which offer only what the panel's LEDs can show.

import { element } from "../common/dom.js";
import { offer } from "../common/fields.js";

const LEDS = { r: ["Red", "#ff0000"], g: ["Green", "#00ff00"], b: ["Blue", "#0000ff"] };
const MIXES = { gr: ["Yellow", "#ffff00"], br: ["Magenta", "#ff00ff"], bg: ["Cyan", "#00ffff"] };
let fittedTo;

/** The name and the value of each colour of a two-colour panel. None for any other panel. */
export function fewColors({ color }) {
  const leds = [...color].sort();
  return leds.length === 2 ? [...leds.map((led) => LEDS[led]), MIXES[leds.join("")]] : [];
}

export const isFullColor = ({ color }) => color.length === 3;

/** Offers a form's colour field that suits the panel, if any does. On a mono panel any but white is only dimmer. */
export function offerColor(form, panel, isWanted = true) {
  for (const field of form.querySelectorAll("[name=color]")) {
    offer(field, isWanted && (field.options ? fewColors(panel).length > 0 : isFullColor(panel)));
  }
}

export function fitColorsTo(panel) {
  if (fittedTo === panel.color) return;
  fittedTo = panel.color;
  for (const field of document.querySelectorAll("select[name=color]")) {
    field.replaceChildren(...fewColors(panel).map(([name, value]) => new Option(name, value)));
  }
  for (const form of document.forms) offerColor(form, panel);
  offer(document.querySelector("[name=palette]"), isFullColor(panel));
}

for (const mixer of document.querySelectorAll("input[name=color]")) {
  mixer.parentElement.after(element("label", { hidden: "" }, "Colour", element("select", { name: "color", disabled: "" })));
}

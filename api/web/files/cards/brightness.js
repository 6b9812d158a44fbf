// The slider, the switch, the current in mA, and what limits it.

import { attempt, onSubmit } from "../common/actions.js";
import { call } from "../common/api.js";
import { byId, setText } from "../common/dom.js";
import { FieldFault, inFields } from "../common/faults.js";
import { filledIn } from "../common/fields.js";
import { milliamps } from "./panel.js";

const SWITCH_FADE_S = 0.3;
const LIMITS = {
  r_iref_ohms: "the current that R_IREF sets",
  led_max_ma: "the limit for one LED",
  supply_max_ma: "the supply’s limit",
  junction_temperature: "the heat of the chips",
  schedule: "the schedule",
  light_sensor: "the light sensor",
};

const slider = byId("brightness");
const form = byId("set-current");
const power = byId("power");
let known, waiting, isSending = false;

export function showBrightness(brightness) {
  known = brightness;
  const { on, percent, asked_percent, average_ma, peak_ma, limited_by } = brightness;
  // News of an earlier request must not pull a control from under the user's finger.
  if (!isSending) {
    slider.value = asked_percent;
    power.checked = on;
  }
  slider.setAttribute("aria-valuetext", `${slider.value} %`);
  setText(byId("percent"), on ? `${Math.round(percent)} %` : "Off");
  setText(byId("milliamps"), `A fully lit LED gets ${milliamps(average_ma)} on average, in pulses of ${milliamps(peak_ma)}.`);
  setText(byId("limit"), on && limited_by ? `Limited by ${LIMITS[limited_by] ?? limited_by}.` : "");
}

/** One request at a time, and then the newest, so that they cannot overtake each other. */
async function change(request) {
  waiting = request;
  if (isSending) return;
  isSending = true;
  await attempt(async () => {
    while (waiting) {
      const next = waiting;
      waiting = null;
      showBrightness(await call("PUT", "brightness", next));
    }
  });
  isSending = false;
  if (known) showBrightness(known);
}

slider.addEventListener("input", () => change({ percent: slider.valueAsNumber }));
power.addEventListener("change", () => change({ on: power.checked, fade: SWITCH_FADE_S }));

onSubmit(form, async () => {
  const field = form.elements.milliamps;
  if (!field.value) throw new FieldFault(field, "Type a current, such as 1.5.");
  const reply = await inFields(() => field, () => call("PUT", "brightness", filledIn(form)));
  showBrightness(reply);
  return `Each LED gets ${milliamps(reply.average_ma)}. ${byId("limit").textContent}`;
});

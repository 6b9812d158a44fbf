// The slider, the switch, and what limits the current.

import { call } from "./api.js";
import { byId, setText } from "./dom.js";
import { milliamps } from "./panel.js";
import { attempt } from "./toast.js";

const SWITCH_FADE_S = 0.3;
const LIMITS = {
  r_iref_ohms: "the current that R_IREF sets",
  led_max_ma: "the limit for one LED, power.led_max_ma",
  supply_max_ma: "the supply’s limit, power.supply_max_ma",
  junction_temperature: "the heat of the chips",
  schedule: "the schedule",
  light_sensor: "the light sensor",
};

const slider = byId("brightness");
const power = byId("power");
let known, waiting, isSending = false;

export function showBrightness(brightness) {
  known = brightness;
  const { on, percent, asked_percent, average_ma, limited_by } = brightness;
  // News of an earlier request must not pull a control from under the user's finger.
  if (!isSending) {
    slider.value = asked_percent;
    power.checked = on;
  }
  slider.setAttribute("aria-valuetext", `${slider.value} %`);
  setText(byId("percent"), on ? `${Math.round(percent)} %` : "Off");
  setText(byId("milliamps"), `${milliamps(average_ma)} for each LED`);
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

// The page, put together.

import { showBrightness } from "./brightness.js";
import { fitFormsTo, loadFonts } from "./content.js";
import { byId, setText } from "./dom.js";
import { watch } from "./feed.js";
import { showLight, showProblems, showReadings } from "./panel.js";
import { showScene } from "./scene.js";
import { loadSchedule } from "./schedule.js";

function showConnection(isLive, words) {
  document.body.classList.toggle("live", isLive);
  document.body.classList.toggle("lost", !isLive);
  setText(byId("connection"), words);
}

byId("zones").append(...(Intl.supportedValuesOf?.("timeZone") ?? []).map((zone) => new Option("", zone)));

// The feed does not carry the schedule, which may have been changed from another window.
addEventListener("focus", () => loadSchedule().catch(() => {}));

watch({
  // If these fail, so does the feed, which says so and tries again.
  open: () => Promise.allSettled([loadFonts(), loadSchedule()]),
  status(status) {
    showConnection(true, status.panel.backend === "sim" ? "Live, simulated" : "Live");
    showReadings(status);
    showBrightness(status.brightness);
    showScene(status);
    fitFormsTo(status.panel);
  },
  light: showLight,
  lost(refusal) {
    showConnection(false, "Reconnecting…");
    showProblems(refusal ? [refusal] : []);
  },
});

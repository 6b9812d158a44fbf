// The page, put together.

import "./backup.js";
import { showBrightness } from "./brightness.js";
import { byId, setText } from "./dom.js";
import { watch } from "./feed.js";
import { fitFormsTo, loadFonts, offerEffects } from "./forms.js";
import { loadGallery } from "./gallery.js";
import { showPages } from "./pages.js";
import { showLight, showProblems, showReadings } from "./panel.js";
import { showPresets } from "./presets.js";
import { showScene } from "./scene.js";
import { loadSchedule, offerPresetsToSchedule } from "./schedule.js";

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
  open: () => Promise.allSettled([loadFonts(), loadSchedule(), loadGallery().then(offerEffects)]),
  status(status) {
    showConnection(true, status.panel.backend === "sim" ? "Live, simulated" : "Live");
    showReadings(status);
    showBrightness(status.brightness);
    showScene(status);
    showPages(status);
    showPresets(status);
    offerPresetsToSchedule(status.presets);
    fitFormsTo(status.panel);
  },
  light: showLight,
  lost(refusal) {
    showConnection(false, "Reconnecting…");
    showProblems(refusal ? [refusal] : []);
  },
});

// The page, put together.

import "./cards/backup.js";
import { showBrightness } from "./cards/brightness.js";
import { showPages } from "./cards/pages.js";
import { showLight, showProblems, showReadings } from "./cards/panel.js";
import { showPresets } from "./cards/presets.js";
import { showScene } from "./cards/scene.js";
import { showSchedule } from "./cards/schedule.js";
import { showValues } from "./cards/values.js";
import { noteConnection, whenStill } from "./common/actions.js";
import { byId, setText } from "./common/dom.js";
import { watch } from "./common/feed.js";
import { loadGallery } from "./common/gallery.js";
import { sign } from "./common/sign.js";
import { forgetOwnChanges, showUndoable } from "./common/undo.js";
import { fitColorsTo } from "./composer/colors.js";
import "./composer/files.js";
import { loadFonts, offerEffects, offerValues } from "./composer/forms.js";
import { followIcons } from "./composer/picker.js";

const isWide = matchMedia("(min-width: 50.01rem)").matches;
let isJustConnected = false;

function showConnection(isLive, words) {
  document.body.classList.toggle("live", isLive);
  document.body.classList.toggle("lost", !isLive);
  setText(byId("connection"), words);
}

/** Shows the news that may move a control. */
function showLists() {
  const { status, extras } = sign;
  showProblems(status.problems);
  showPages(status);
  showValues(status);
  showScene(status);
  showPresets(status.presets, extras.preset);
  showSchedule(status, extras);
  showUndoable(extras.undoable);
  offerValues(status.values);
  fitColorsTo(status.panel);
  followIcons();
}

byId("zones").append(...(Intl.supportedValuesOf?.("timeZone") ?? []).map((zone) => new Option("", zone)));
for (const fold of document.querySelectorAll("[data-opens-if-wide]")) fold.open = isWide;

watch({
  open: () => (isJustConnected = true),
  status(status, extras) {
    Object.assign(sign, { status, extras });
    if (isJustConnected) {
      isJustConnected = false;
      noteConnection();
      if (!extras.undoable.length) forgetOwnChanges();
      // If these fail, so does the feed, which says so and tries again.
      Promise.allSettled([loadFonts(), loadGallery().then(offerEffects)]);
    }
    showConnection(true, status.panel.backend === "sim" ? "Live, simulated" : "Live");
    showReadings(status, extras);
    showBrightness(status.brightness);
    whenStill(showLists);
  },
  light: showLight,
  lost(refusal) {
    showConnection(false, "Reconnecting…");
    if (refusal) showProblems([refusal]);
  },
});

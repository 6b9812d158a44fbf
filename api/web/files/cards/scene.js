// The lists of layers and notices.

import { onClick } from "../common/actions.js";
import { named } from "../common/api.js";
import { byId, setText } from "../common/dom.js";
import { showCount, showRows, until, whyParked } from "../common/rows.js";
import { remove } from "../common/undo.js";

const layerItem = ({ name, ...layer }) => ({
  key: name,
  name,
  summary: layer.summary,
  facts: [
    layer.region ? `region ${layer.region}` : "whole panel",
    `priority ${layer.priority}`,
    layer.opacity < 1 && `opacity ${layer.opacity}`,
    layer.remaining_s !== null && until(layer.remaining_s),
    layer.source !== "http" && `from ${layer.source}`,
  ],
  warning: whyParked(layer),
  tools: [{ shape: "remove", label: `Remove layer ${name}`, act: () => remove(named("layers", name), `Layer ${name} is removed.`) }],
});

const noticeItem = ({ id, summary, showing, remaining_s }) => ({
  key: id,
  name: showing ? "Showing" : "Waiting",
  summary,
  facts: [remaining_s === null ? "until dismissed" : showing ? until(remaining_s) : `for ${Math.ceil(remaining_s)} s`],
  tools: [{ shape: "remove", label: `Dismiss ${summary}`, act: () => remove(`notices/${id}`, "The notice is dismissed.") }],
});

export function showScene({ layers, notices, stream }) {
  showRows(byId("layers"), layers.map(layerItem).reverse());
  showRows(byId("notices"), notices.map(noticeItem));
  showCount("layers-card", layers.length);
  showCount("notices-card", notices.length);
  byId("dismiss-all").hidden = !notices.length;
  byId("stream").hidden = !stream;
  setText(byId("stream"), stream ? `A stream from ${stream} covers the layers.` : "");
}

onClick("clear", () => remove("frame", "The display is clear."));
onClick("dismiss-all", () => remove("notices", "The notices are dismissed."));

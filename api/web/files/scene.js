// The lists of layers and notices.

import { call, named } from "./api.js";
import { byId, setText } from "./dom.js";
import { showRows, until } from "./rows.js";
import { onClick } from "./toast.js";
import { keepLayers } from "./undo.js";

async function remove(path, done) {
  const undo = await keepLayers();
  await call("DELETE", path);
  return { done, undo };
}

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
  tools: [{ shape: "remove", label: `Remove layer ${name}`, act: () => remove(named("layers", name), `Layer ${name} is removed.`) }],
});

const noticeItem = ({ id, summary, showing, remaining_s }) => ({
  key: id,
  name: showing ? "Showing" : "Waiting",
  summary,
  facts: [remaining_s === null ? "until dismissed" : showing ? until(remaining_s) : `for ${Math.ceil(remaining_s)} s`],
  tools: [{ shape: "remove", label: `Dismiss ${summary}`, act: () => call("DELETE", `notices/${id}`) }],
});

export function showScene({ layers, notices, stream }) {
  showRows(byId("layers"), layers.map(layerItem).reverse());
  showRows(byId("notices"), notices.map(noticeItem));
  byId("dismiss-all").hidden = !notices.length;
  byId("stream").hidden = !stream;
  setText(byId("stream"), stream ? `A stream from ${stream} covers the layers.` : "");
}

onClick("clear", () => remove("frame", "The display is clear."));
onClick("dismiss-all", () => call("DELETE", "notices"));

// A way back from a click that replaces many things.

import { call, named } from "./api.js";

const layerNames = async () => (await call("GET", "layers")).map(({ name }) => name);

/** Reads the layers as they are, and returns the action that brings them back. */
export async function keepLayers() {
  const kept = new Map();
  for (const name of await layerNames()) kept.set(name, await call("GET", named("layers", name)));
  return async () => {
    for (const name of await layerNames()) if (!kept.has(name)) await call("DELETE", named("layers", name));
    for (const [name, layer] of kept) await call("PUT", named("layers", name), layer);
    return "It is as it was.";
  };
}

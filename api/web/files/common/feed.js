// The daemon's live feed: open while the tab is in sight, and opened again when it is lost.

import { bitmapOf, Refusal, send } from "./api.js";

const RETRY_MS = [250, 500, 1000, 2000];
// The daemon says something every 5 s. A Pi that loses its power closes no connection.
const SILENCE_MS = 12_000;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function inSight() {
  while (document.hidden) {
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
  }
}

async function read(reply, connection, on) {
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; ; ) {
    const timer = setTimeout(() => connection.abort(), SILENCE_MS);
    const { value, done } = await reader.read().finally(() => clearTimeout(timer));
    if (done) return;
    const lines = (rest + value).split("\n");
    rest = lines.pop();
    // Of several that came together, only the newest matters.
    const { status, extras, light } = Object.assign({}, ...lines.filter(Boolean).map((line) => JSON.parse(line)));
    if (status) on.status(status, extras);
    if (light) on.light(await bitmapOf(light));
  }
}

/**
 * `on` has `open()`, `status(status, extras)`, `light(bitmap)` and `lost(refusal)`, and may have
 * `connect(signal)` to open another feed. It never returns.
 */
export async function watch(on) {
  const connect = on.connect ?? ((signal) => send("live", { signal }));
  let connection;
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) connection?.abort();
  });
  for (let failures = 0; ; failures++) {
    await inSight();
    connection = new AbortController();
    let refusal = null;
    try {
      const reply = await connect(connection.signal);
      failures = 0;
      on.open();
      await read(reply, connection, on);
    } catch (error) {
      if (error instanceof Refusal) refusal = error.message;
    }
    connection.abort();
    if (document.hidden) continue;
    on.lost(refusal);
    await pause(RETRY_MS[Math.min(failures, RETRY_MS.length - 1)]);
  }
}

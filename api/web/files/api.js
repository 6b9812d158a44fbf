// Requests to the daemon. Paths are relative, so the page also works under a proxy's prefix.

import { askForToken, authorization } from "./token.js";

/** The daemon answered, and said no. */
export class Refusal extends Error {}

export async function send(path, options) {
  for (;;) {
    const reply = await fetch(`v1/${path}`, { ...options, headers: authorization() }).catch(() => {
      throw new Error("The daemon does not answer. Check that it runs, and try again.");
    });
    if (reply.ok) return reply;
    const { detail } = await reply.json().catch(() => ({}));
    if (!detail) throw new Error(`The request failed with status ${reply.status}. Try again.`);
    if (reply.status !== 401) throw new Refusal(detail);
    await askForToken();
  }
}

/** A file goes as it is, and anything else as JSON. */
export async function call(method, path, body) {
  const reply = await send(path, { method, body: body instanceof Blob ? body : JSON.stringify(body) });
  return reply.status === 204 ? null : reply.json();
}

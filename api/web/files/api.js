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

/** The path of a named thing, such as a page. */
export function named(folder, name) {
  // These would change the path, and so never reach the daemon's own check of the name.
  if (/\/|^\.{0,2}$/.test(name)) throw new Error(`“${name}” is not a name. Use letters and digits, such as kitchen.`);
  return `${folder}/${encodeURIComponent(name)}`;
}

/** Words as a name that the daemon takes: "Good night!" gives "Good-night". */
export const asName = (words) => (words.match(/[\p{L}\p{N}_][\p{L}\p{N}_.-]*/gu) ?? []).join("-").slice(0, 40);

export function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
    reader.onerror = () => reject(new Error("The file cannot be read. Choose it again."));
    reader.readAsDataURL(blob);
  });
}

export function bitmapOf(base64) {
  return createImageBitmap(new Blob([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))]));
}

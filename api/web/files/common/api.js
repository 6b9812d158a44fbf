// Requests to the daemon. Paths are relative, so the page also works under a proxy's prefix.

import { askForToken, authorization } from "./token.js";

const TIMEOUT_MS = 30_000;
const UPLOAD_TIMEOUT_MS = 300_000;
const LARGE_BYTES = 100_000;
const CHANGED_MEANWHILE = 412;

/** The daemon answered, and said no. `faults` has a `field` and a `cause` for each wrong field. */
export class Refusal extends Error {
  constructor({ cause, detail, faults = [] }, status) {
    super(cause || detail);
    this.faults = faults;
    this.status = status;
  }
}

export class NoAnswer extends Error {}

/** Whether a request failed only because its `If-Match` or `If-None-Match` did not hold. */
export const isConflict = (error) => error.status === CHANGED_MEANWHILE;

export async function send(path, { headers, ...options } = {}) {
  const size = options.body?.size ?? options.body?.length ?? 0;
  for (;;) {
    const signal = options.signal ?? AbortSignal.timeout(size > LARGE_BYTES ? UPLOAD_TIMEOUT_MS : TIMEOUT_MS);
    const reply = await fetch(`v1/${path}`, { ...options, signal, headers: { ...headers, ...authorization() } }).catch(() => {
      throw new NoAnswer("The sign does not answer. Check that it is on, and try again.");
    });
    if (reply.ok) return reply;
    const error = await reply.json().catch(() => ({}));
    if (!error.detail) throw new NoAnswer(`The sign cannot be reached (status ${reply.status}). Try again.`);
    if (reply.status !== 401) throw new Refusal(error, reply.status);
    await askForToken();
  }
}

let lastChange = Promise.resolve();

/** Sends a request, and returns the reply's `body` and its `tag`. A file goes as it is, and any other body as JSON. */
export async function callTagged(method, path, body, headers = {}) {
  const options = { method, body: body instanceof Blob ? body : JSON.stringify(body), headers: { Prefer: "undoable", ...headers } };
  // Changes go one at a time, so that none overtakes another.
  const sending = method === "GET" ? send(path) : lastChange.then(() => send(path, options));
  if (method !== "GET") lastChange = sending.catch(() => {});
  const reply = await sending;
  return { body: reply.status === 204 ? null : await reply.json(), tag: reply.headers.get("ETag") };
}

export const call = async (...request) => (await callTagged(...request)).body;

/** Stores a new thing. If its name is taken, it asks `question` first, and returns null for a no. */
export async function putNew(path, body, question) {
  try {
    return await call("PUT", path, body, { "If-None-Match": "*" });
  } catch (error) {
    if (!isConflict(error)) throw error;
    return confirm(question) ? call("PUT", path, body) : null;
  }
}

/** The path of a named thing, such as a page. */
export function named(folder, name) {
  // These would change the path, and so never reach the daemon's own check of the name.
  if (/\/|^\.{0,2}$/.test(name)) throw new Error(`“${name}” is not a name. Use letters and digits, such as kitchen.`);
  return `${folder}/${encodeURIComponent(name)}`;
}

/** Words as a name that the daemon takes: "Good night!" gives "Good-night". */
export const asName = (words) => [...(words.match(/[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*/gu) ?? []).join("-")].slice(0, 40).join("");

/** `stem`, or `stem-2` and so on if that is taken. */
export function freshName(stem, taken) {
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}-${number}`;
  return name;
}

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

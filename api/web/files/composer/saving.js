// Saving an edit of a page, while another device or a program may change that page too.

import { call, callTagged, isConflict, named } from "../common/api.js";
import { changedKeys } from "../common/fields.js";

const NOT_FOUND = 404;

const pick = (from, keys) => Object.fromEntries(keys.map((key) => [key, from[key]]));

/** Makes the user's changes to `theirs`. `clashes` says whether the other sender changed one of the same keys. */
function merged(original, ours, theirs) {
  const ourKeys = changedKeys(original, ours);
  const clashes = changedKeys(original, theirs).some((key) => ourKeys.includes(key));
  return { both: { ...theirs, ...pick(ours, ourKeys) }, clashes };
}

function mergedPage({ content: original, ...originalTimes }, { content: ours, ...ourTimes }, { content: theirs, ...theirTimes }) {
  const times = merged(originalTimes, ourTimes, theirTimes);
  const isOneKind = ours.kind === original.kind && theirs.kind === original.kind;
  const content = isOneKind ? merged(original, ours, theirs) : { both: ours, clashes: true };
  return { page: { ...times.both, content: content.both }, clashes: times.clashes || content.clashes };
}

/** `original` is the page as it was read, with its `tag`. Returns the daemon's reply, or null if the user gives way. */
export async function saveEdit(name, original, tag, edited) {
  const path = named("pages", name);
  for (let page = edited; ; ) {
    try {
      return await call("PUT", path, page, { "If-Match": tag });
    } catch (error) {
      if (!isConflict(error)) throw error;
    }
    const newest = await callTagged("GET", path).catch((error) => (error.status === NOT_FOUND ? null : Promise.reject(error)));
    if (!newest) return confirm(`The page ${name} has been removed meanwhile. Add it again?`) ? call("PUT", path, edited) : null;
    const both = mergedPage(original, edited, newest.body);
    if (both.clashes && !confirm(`The page ${name} has been changed meanwhile. Replace that change with yours?`)) return null;
    page = both.page;
    tag = newest.tag;
  }
}

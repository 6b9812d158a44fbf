// The daemon's undo: a button in the bar at the foot, and the list of all that can come back.

import { onClick } from "./actions.js";
import { call } from "./api.js";
import { byId, setText } from "./dom.js";
import { showRows } from "./rows.js";

/** The ids of the changes that this page has made. They come before other senders' later ones. */
const ownIds = new Set();
let changes = [];

const offered = () => changes.find(({ id }) => ownIds.has(id)) ?? changes[0];

async function undo({ id }) {
  const { brings_back } = await call("POST", `undo?id=${id}`);
  showUndoable(changes.filter((change) => change.id !== id));
  return `Undo has brought back ${brings_back}.`;
}

export function showUndoable(newest) {
  changes = newest;
  const item = (change) => ({
    key: change.id,
    summary: change.brings_back,
    tools: [{ shape: "back", label: `Bring back ${change.brings_back}`, act: () => undo(change) }],
  });
  showRows(byId("changes"), changes.map(item));
  // A disabled button would lose the focus.
  byId("undo").setAttribute("aria-disabled", !offered());
  setText(byId("undo-hint"), offered() ? `Undo brings back ${offered().brings_back}.` : "");
}

/** Runs a request that may remove or replace something, and has Undo offer that. Returns its result. */
export async function undoable(request) {
  const lastId = changes[0]?.id ?? 0;
  const result = await request();
  // The change is made, so a failure here is none of the user's concern: the feed will tell.
  const newest = await call("GET", "undo").catch(() => changes);
  if (newest[0]?.id > lastId) ownIds.add(newest[0].id);
  showUndoable(newest);
  return result;
}

/** Removes what is at `path`, and returns the words `done`. */
export async function remove(path, done) {
  await undoable(() => call("DELETE", path));
  return done;
}

/** The daemon counts from 1 again after a restart. */
export const forgetOwnChanges = () => ownIds.clear();

onClick("undo", () => offered() && undo(offered()));

// Saving all that the sign keeps to a file, and bringing it back.

import { onClick, onFile } from "../common/actions.js";
import { call, send } from "../common/api.js";
import { byId, element } from "../common/dom.js";
import { undoable } from "../common/undo.js";

// A phone asks its user before it reads the file.
const KEEP_FILE_MS = 60_000;

// A plain link could not carry the token.
onClick("download", async () => {
  const href = URL.createObjectURL(await (await send("backup")).blob());
  element("a", { href, download: `tlcmatrix-${new Date().toLocaleDateString("sv")}.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
});

onClick("restore", () => byId("backup-file").click());

onFile("backup-file", async (file) => {
  if (!confirm(`Replace everything on the sign with ${file.name}?`)) return;
  await undoable(() => call("PUT", "backup", file));
  return "The backup is restored.";
});

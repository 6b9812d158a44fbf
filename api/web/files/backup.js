// Saving all that the sign keeps to a file, and bringing it back.

import { call, send } from "./api.js";
import { byId, element } from "./dom.js";
import { loadSchedule } from "./schedule.js";
import { onClick, onFile } from "./toast.js";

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
  await call("PUT", "backup", file);
  await loadSchedule({ dropEdits: true });
  return "The backup is restored.";
});

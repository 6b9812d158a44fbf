// A file that is chosen, pasted or dropped. It becomes an icon while the picker is open, and else the image to send.

import { attempt, onFile } from "../common/actions.js";
import { byId } from "../common/dom.js";
import { takeImage } from "./composer.js";
import { takeIcon } from "./picker.js";

function take(file) {
  if (byId("picker").open) attempt(() => takeIcon(file));
  else if (!document.querySelector("dialog[open]")) attempt(() => takeImage(file));
}

onFile("file", takeImage);

addEventListener("paste", (event) => {
  const { files, types } = event.clipboardData;
  // An office program copies text with a picture of it.
  const isTyping = event.target.matches?.("textarea, input") && types.includes("text/plain");
  if (!files.length || isTyping) return;
  event.preventDefault();
  take(files[0]);
});

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    const [file] = event.dataTransfer.files;
    if (type === "drop" && file) take(file);
  });
}

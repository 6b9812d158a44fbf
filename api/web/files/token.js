// The token: kept for the tab, or for the device if the user asks.

import { byId } from "./dom.js";

const KEY = "tlcmatrix-token";
const dialog = byId("token-dialog");
const form = byId("token-form");
let token = stored(() => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY));
let asking = null;

/** A browser that blocks site data throws at the first touch of its storage. */
function stored(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

export function authorization() {
  if (!token) return {};
  // A header holds bytes, and the daemon compares them as UTF-8.
  return { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(token))}` };
}

/** Resolves once the user has given another. */
export function askForToken() {
  asking ??= new Promise((resolve) => {
    byId("token-error").textContent = token ? "That token is wrong. Enter it again." : "";
    stored(() => [sessionStorage, localStorage].forEach((store) => store.removeItem(KEY)));
    form.onsubmit = (event) => {
      event.preventDefault();
      token = form.elements.token.value.trim();
      form.elements.token.value = "";
      stored(() => (form.elements.remember.checked ? localStorage : sessionStorage).setItem(KEY, token));
      asking = null;
      dialog.close();
      resolve();
    };
    dialog.showModal();
  });
  return asking;
}

// Nothing works without it, so Escape does not put the question away.
dialog.addEventListener("close", () => {
  if (asking && !dialog.open) dialog.showModal();
});

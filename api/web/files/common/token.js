// The token: it comes from a QR code's link or from the prompt, and the browser remembers it.

import { byId, withStorage } from "./dom.js";

const KEY = "tlcmatrix-token";
let token = withStorage(() => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY));
let loginFault = "";
let asking = null;

function forget() {
  withStorage(() => [sessionStorage, localStorage].forEach((store) => store.removeItem(KEY)));
}

/** Uses a new token, and stores it for the device or only for this tab. */
function keep(newToken, isForDevice) {
  token = newToken;
  forget();
  withStorage(() => (isForDevice ? localStorage : sessionStorage).setItem(KEY, token));
}

/** The one-time code in a link from `tlcmatrix login`, if this page was opened by one. */
const loginCode = () => /^#login=([\w-]+)$/.exec(location.hash)?.[1];

async function logIn(code) {
  history.replaceState(null, "", location.pathname + location.search);
  try {
    const reply = await fetch("web/login", { method: "POST", headers: { Authorization: `Bearer ${code}` } });
    const answer = await reply.json();
    if (reply.ok) keep(answer.token, true);
    else loginFault = answer.detail;
  } catch {
    loginFault = "The QR code could not be checked. Scan it again.";
  }
}

export function authorization() {
  if (!token) return {};
  // A header holds bytes, and the daemon compares them as UTF-8.
  return { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(token))}` };
}

/** Shows the prompt, and resolves once the user has entered a token. */
export function askForToken() {
  asking ??= new Promise((resolve) => {
    const dialog = byId("token-dialog");
    const form = byId("token-form");
    byId("token-error").textContent = loginFault || (token ? "That token is wrong. Enter it again." : "");
    loginFault = "";
    forget();
    form.onsubmit = (event) => {
      event.preventDefault();
      keep(form.elements.token.value.trim(), form.elements.remember.checked);
      form.elements.token.value = "";
      asking = null;
      dialog.close();
      resolve();
    };
    // Nothing works without the token, so Escape does not put the prompt away.
    dialog.onclose = () => {
      if (asking && !dialog.open) dialog.showModal();
    };
    dialog.showModal();
  });
  return asking;
}

// A link that is opened in a tab which already shows this page does not load it again.
addEventListener("hashchange", () => {
  if (loginCode()) location.reload();
});

if (loginCode()) await logIn(loginCode());

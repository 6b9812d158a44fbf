"""Debian's Firefox, driven by WebDriver BiDi, and kept off the network."""

import itertools
import json
import subprocess
from contextlib import contextmanager, suppress

from daemons import eventually, free_port
from needs import needs_command
from websockets.sync.client import connect


class Tab:
    def __init__(self, socket):
        self._socket = socket
        self._ids = itertools.count()
        self._call("session.new", capabilities={})
        self._context = self._call("browsingContext.create", type="tab")["context"]

    def _call(self, method, **params):
        self._socket.send(json.dumps({"id": next(self._ids), "method": method, "params": params}))
        reply = json.loads(self._socket.recv(60))
        assert reply["type"] == "success", reply
        return reply["result"]

    def _act(self, kind, actions):
        source = {"type": kind, "id": kind, "actions": actions}
        self._call("input.performActions", context=self._context, actions=[source])

    def _evaluate(self, script):
        target = {"context": self._context}
        return self._call("script.evaluate", expression=script, target=target, awaitPromise=True)

    def go_to(self, url):
        self._call("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def value(self, script):
        return self._evaluate(script).get("result", {}).get("value")

    def text(self, selector):
        return self.value(f"document.querySelector({selector!r})?.textContent") or ""

    def click(self, selector):
        find = f"document.querySelector({selector!r})"
        eventually(lambda: self.value(f"{find}?.checkVisibility()"))
        self._evaluate(f"{find}.scrollIntoView({{block: 'center'}})")
        origin = {"type": "element", "element": self._evaluate(find)["result"]}
        move = {"type": "pointerMove", "x": 0, "y": 0, "origin": origin}
        press = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._act("pointer", [move, *press])

    def type(self, text):
        keys = [{"type": kind, "value": key} for key in text for kind in ("keyDown", "keyUp")]
        self._act("key", keys)


def _connected(port):
    with suppress(OSError):
        return connect(f"ws://127.0.0.1:{port}/session", proxy=None)


@contextmanager
def firefox(profile):
    """Yield a tab. All but loopback goes to a proxy's port on which nothing listens."""
    command = needs_command("firefox-esr", "firefox-esr")
    port = free_port()
    proxy = {"type": 1, "failover_direct": False, "allow_bypass": False}
    for scheme in ("http", "ssl"):
        proxy |= {scheme: "127.0.0.1", f"{scheme}_port": free_port()}
    preferences = {f"network.proxy.{key}": value for key, value in proxy.items()}
    preferences["network.dns.forceResolve"] = "127.0.0.1"
    lines = [f"user_pref({json.dumps(key)}, {json.dumps(it)});" for key, it in preferences.items()]
    (profile / "user.js").write_text("\n".join(lines))
    options = ["--headless", "--profile", profile, "--remote-debugging-port", str(port)]
    with subprocess.Popen([command, *options], env={"HOME": str(profile)}) as process:
        try:
            with eventually(lambda: _connected(port), 90) as socket:
                yield Tab(socket)
        finally:
            process.terminate()

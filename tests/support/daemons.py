"""The installed daemon in a process of its own, and the real command line to talk to it."""

import io
import json
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import numpy as np
from PIL import Image

COMMAND = str(Path(sys.executable).with_name("tlcmatrix"))


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as trial:
        trial.bind(("127.0.0.1", 0))
        return trial.getsockname()[1]


def eventually(check, timeout_s=20):
    """The first true value that `check` gives. The timeout only ends a test that has failed."""
    give_up_s = time.monotonic() + timeout_s
    while not (value := check()):
        assert time.monotonic() < give_up_s, "it never happened"
        time.sleep(0.02)
    return value


def png(pixels):
    file = io.BytesIO()
    Image.fromarray(np.asarray(pixels, np.uint8)).save(file, "PNG")
    return file.getvalue()


def toml(tables):
    return "".join(
        f"[{name}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
        for name, table in tables.items()
    )


def run_cli(*arguments, stdin=b"", env=None, cwd=None):
    """Its output is text."""
    done = subprocess.run(
        [COMMAND, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        env=os.environ | (env or {}),
        cwd=cwd,
        timeout=120,
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


class Daemon:
    """Each keyword is a table of settings. `with` starts and stops it, any number of times."""

    def __init__(self, folder, env=None, command=COMMAND, flags=(), **tables):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.env, self.command, self.flags = folder, env or {}, command, flags
        self.config, self.state_file = folder / "config.toml", folder / "state" / "state.json"
        self.tables = {"state": {"dir": "state"}} | tables
        self.tables["http"] = {"port": free_port()} | tables.get("http", {})
        self.config.write_text(toml(self.tables))
        self.port = self.tables["http"]["port"]
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        token = self.tables["http"].get("token")
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.http = httpx.Client(base_url=self.url, headers=headers, timeout=60, trust_env=False)
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(
                [self.command, "run", "--config", self.config, *self.flags],
                env=os.environ | self.env,
                cwd="/",
                stdout=log,
                stderr=log,
            )
        try:
            eventually(self._has_started, 60)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.http.close()
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.process.kill()
        self.process.wait()

    def _has_started(self):
        assert self.process.poll() is None, self.log
        with suppress(httpx.TransportError):
            return self.http.get("/healthz").is_success

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def loop_pid(self):
        """The loop's process, or None between two of them."""
        pgrep = ["pgrep", "-P", str(self.process.pid), "-f", "daemon.(loop|pio)"]
        found = subprocess.run(pgrep, capture_output=True).stdout
        return int(found.split()[0]) if found else None

    def cli(self, *arguments, stdin=b"", env=None, cwd=None):
        env = {"TLCMATRIX_CONFIG": str(self.config)} | (env or {})
        return run_cli(*arguments, stdin=stdin, env=env, cwd=cwd)

    def put(self, path, body):
        """Bytes as they are, anything else as JSON. It must succeed."""
        reply = self.http.put(path, **{"content" if isinstance(body, bytes) else "json": body})
        assert reply.is_success, reply.text
        return reply.json()

    def status(self):
        return self.http.get("/v1/status").raise_for_status().json()

    def picture(self, path="/v1/frame"):
        """RGB by [y, x, channel]."""
        data = self.http.get(path).raise_for_status().content
        return np.asarray(Image.open(io.BytesIO(data)).convert("RGB"))

    def light(self):
        return self.picture("/v1/light")

    def reset(self):
        self.http.delete("/v1/frame").raise_for_status()
        self.put("/v1/schedule", {"periods": []})
        self.put("/v1/brightness", {"percent": 100})
        stored = [f"presets/{name}" for name in self.status()["presets"]]
        stored += [f"values/{value['name']}" for value in self.status()["values"]]
        icons = self.http.get("/v1/icons").json()
        for path in stored + [f"icons/{icon['name']}" for icon in icons if icon["stored"]]:
            self.http.delete(f"/v1/{path}").raise_for_status()

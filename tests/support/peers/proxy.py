"""A real nginx on loopback, in front of a daemon."""

import socket
import subprocess
from contextlib import contextmanager
from types import SimpleNamespace

from daemons import eventually
from needs import needs_command

_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@contextmanager
def nginx(folder, port, locations):
    """Serve these `location` blocks. Yields the proxy's `url` and the path of its `log`."""
    command = needs_command("nginx", "nginx")
    folder.mkdir()
    temporary = "".join(f"{name}_temp_path {folder}/{name};\n" for name in _TEMPORARY)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
        f"http {{ access_log {folder}/log; {temporary}"
        f"server {{ listen 127.0.0.1:{port};\n{locations}\n}} }}"
    )
    with subprocess.Popen([command, "-e", folder / "log", "-c", folder / "nginx.conf"]) as process:
        try:
            eventually(lambda: _is_listening(process, port))
            yield SimpleNamespace(url=f"http://127.0.0.1:{port}", log=folder / "log")
        finally:
            process.terminate()


def _is_listening(process, port):
    assert process.poll() is None, "nginx did not start"
    with socket.socket() as trial:
        return trial.connect_ex(("127.0.0.1", port)) == 0

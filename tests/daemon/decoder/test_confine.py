import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")

# Each deed is tried on the test's own things, and prints how it went.
TRIAL = """
import os, resource, socket, sys, threading
from tlcmatrix.daemon.decoder.confine import confine

def in_a_thread():
    thread = threading.Thread(target=int)
    thread.start()
    thread.join()

file = sys.argv[1]
deeds = {
    "read": lambda: open(file).close(),
    "list": lambda: os.listdir(os.path.dirname(file)),
    "chmod": lambda: os.chmod(file, 0o600),
    "socket": lambda: socket.socket().close(),
    "signal": lambda: os.kill(os.getpid(), 0),
    "fork": lambda: os.wait() if os.fork() else os._exit(0),
    "limits": lambda: resource.prlimit(0, resource.RLIMIT_CORE, (0, 0)),
    "90 MB": lambda: bytearray(90_000_000),
    "20 MB": lambda: bytearray(20_000_000),
    "thread": in_a_thread,
}
if sys.argv[2] == "confined":
    assert confine(50_000_000) == ""
for name, deed in deeds.items():
    try:
        deed()
    except (PermissionError, MemoryError):
        print(name, end=",")
"""


@pytest.mark.parametrize(
    ("how", "refused"),
    [("free", ""), ("confined", "read,list,chmod,socket,signal,fork,limits,90 MB,")],
)
def test_a_confined_process_can_only_compute(tmp_path, how, refused):
    (tmp_path / "file").touch()
    command = [sys.executable, "-c", TRIAL, tmp_path / "file", how]
    assert subprocess.check_output(command, text=True) == refused

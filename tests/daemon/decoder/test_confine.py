import subprocess
import sys

import pytest
from checkout import ROOT
from made_files.image_files import saved
from needs import needs_command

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


# Takes on the unit's filter, as systemd would, and then decodes an image.
UNDER_THE_UNIT = """
import ctypes, errno, sys
from tlcmatrix.config.settings import Settings
from tlcmatrix.daemon.decoder.decoder import decoding_apart
from tlcmatrix.frames.core.content import Stage
from tlcmatrix.frames.kinds.image import ImageSpec

seccomp = ctypes.CDLL("libseccomp.so.2")
seccomp.seccomp_init.restype = ctypes.c_void_p
rules = ctypes.c_void_p(seccomp.seccomp_init(0x50000 | errno.EPERM))
for name in sys.argv[1:]:
    number = seccomp.seccomp_syscall_resolve_name(name.encode())
    seccomp.seccomp_rule_add_array(rules, 0x7FFF0000, number, 0, None)
assert seccomp.seccomp_load(rules) == 0
with decoding_apart():
    print(ImageSpec(data=sys.stdin.buffer.read()).build(Stage(1, 1, Settings())).pixels.tolist())
"""


def calls_of(name):
    if not name.startswith("@"):
        return {name}
    command = [needs_command("systemd-analyze", "systemd"), "syscall-filter", name]
    lines = subprocess.check_output(command, text=True).splitlines()[1:]
    return set().union(*(calls_of(line.strip()) for line in lines if "#" not in line and line))


def test_the_decoder_confines_itself_and_works_under_the_units_filter():
    allowed = set()
    for line in (ROOT / "systemd/tlcmatrix.service").read_text().splitlines():
        key, _, value = line.partition("=")
        if key == "SystemCallFilter":
            named = set().union(*map(calls_of, value.lstrip("~").split()))
            allowed = allowed - named if value.startswith("~") else allowed | named
    command = [sys.executable, "-c", UNDER_THE_UNIT, *allowed]
    done = subprocess.run(command, input=saved([[7]]), capture_output=True)
    # A decoder that is only partly confined says so on standard error.
    assert (done.stdout, done.stderr) == (b"[[[7, 7, 7, 255]]]\n", b"")

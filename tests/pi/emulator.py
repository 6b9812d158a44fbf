"""QEMU's Raspberry Pi 3, with one core, no network, and a clock that counts instructions."""

import base64
import json
import os
import signal
import socket
import subprocess
import zlib
from dataclasses import dataclass


@dataclass(frozen=True)
class Model:
    name: str
    mips: int
    keeps_levels: bool = True
    """A released pin stays an output, as on Raspberry Pi OS. Debian's kernel makes it an input."""
    package_architecture: str | None = None
    """`arm64` or `armhf` gives it a system with apt, for trying the Debian package."""


QUICK = Model("quick", mips=500)
ZERO = Model("like a Pi Zero", mips=125)


class Emulator:
    """It runs only while a call waits for it, so a busy host changes nothing inside."""

    def __init__(self, built, card, model):
        self.port_file = card.with_name("pl011")
        self._console = card.with_name("console.log").open("ab", buffering=0)
        ours, theirs = socket.socketpair()
        tools = (built / "tools").resolve()
        libraries = tools / "usr/lib/x86_64-linux-gnu"
        shift = (1000 // model.mips).bit_length() - 1
        options = (
            "console=ttyS1 loglevel=1 panic=-1 cma=4M isolcpus=1-3 audit=0 "
            "systemd.show_status=no systemd.unit=multi-user.target "
            f"pinctrl_bcm2835.persist_gpio_outputs={int(model.keeps_levels)}"
        )
        # fmt: off
        self._process = subprocess.Popen(
            [
                "setpriv", "--pdeathsig", "KILL",
                libraries / "ld-linux-x86-64.so.2", "--library-path", libraries,
                tools / "usr/bin/qemu-system-aarch64", "-machine", "raspi3b",
                "-nic", "none", "-display", "none", "-monitor", "none", "-no-reboot",
                "-icount", f"shift={shift},sleep=off",
                "-serial", f"file:{self.port_file}",
                "-chardev", f"socket,id=mini,fd={theirs.fileno()}", "-serial", "chardev:mini",
                "-drive", f"file={card},format=raw,if=sd,cache=unsafe",
                "-kernel", built / "kernel", "-dtb", built / "tree", "-initrd", built / "initrd",
                "-append", options,
            ],
            stdin=subprocess.DEVNULL,
            stderr=self._console,
            pass_fds=[theirs.fileno()],
        )
        # fmt: on
        theirs.close()
        self._socket, self._lines = ours, ours.makefile("rb")
        self.is_answering = False
        try:
            self._reply()
        except BaseException:
            self.cut_power()
            raise

    def call(self, name, *arguments):
        """Call a function of guest/agent.py."""
        self.is_answering = False
        self._socket.sendall(json.dumps([name, *arguments]).encode() + b"\n")
        os.kill(self._process.pid, signal.SIGCONT)
        return self._reply()

    def cut_power(self):
        self._process.kill()
        self._process.wait()
        for each in (self._lines, self._socket, self._console):
            each.close()

    def _reply(self):
        for line in self._lines:
            if line.startswith(b"@"):
                os.kill(self._process.pid, signal.SIGSTOP)
                self.is_answering = True
                reply = json.loads(zlib.decompress(base64.b64decode(line[1:])))
                assert "error" not in reply, reply["error"]
                return reply["result"]
            self._console.write(line.lstrip(b"\n"))
        raise AssertionError(f"The emulated Pi has stopped. See {self._console.name}.")

"""Two machines on one cable and no other network, for a program that announces itself.

Each is a network namespace. They need no privileges where users may have namespaces.
"""

import subprocess
from contextlib import ExitStack, contextmanager

import pytest
from daemons import COMMAND, toml
from needs import needs_command

_HOLD = ["sh", "-c", "echo ready && exec cat"]


class Machine:
    def __init__(self, stack, way_in, address):
        self.address, self._stack = address, stack
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        # It ends when its input closes, even if the test is killed.
        holder = stack.enter_context(subprocess.Popen([*way_in, *_HOLD], **pipes))
        if not holder.stdout.readline():
            pytest.skip("needs a kernel that lets this user make network namespaces")
        self.pid = holder.pid
        self.inside = ["nsenter", f"--target={self.pid}", "--user", "--net"]
        self.inside.append("--preserve-credentials")

    def run(self, *command, check=True):
        """Its output, as bytes."""
        command = [*self.inside, *map(str, command)]
        return subprocess.run(command, check=check, capture_output=True, timeout=60).stdout

    def start(self, *command, log):
        with log.open("ab") as file:
            process = subprocess.Popen([*self.inside, *map(str, command)], stdout=file, stderr=file)
        self._stack.callback(process.wait)
        self._stack.callback(process.terminate)
        return process

    def start_daemon(self, folder, command=(COMMAND,), **tables):
        """Each keyword is a table of settings. Returns its process, and its log's path."""
        folder.mkdir(exist_ok=True)
        config, log = folder / "config.toml", folder / "log"
        config.write_text(toml({"state": {"dir": "state"}} | tables))
        return self.start(*command, "run", "--config", config, log=log), log


@contextmanager
def two_machines():
    unshare, ip = needs_command("unshare", "util-linux"), needs_command("ip", "iproute2")
    with ExitStack() as stack:
        one = Machine(stack, [unshare, "--user", "--map-root-user", "--net"], "192.0.2.1")
        two = Machine(stack, [*one.inside, unshare, "--net"], "192.0.2.2")
        one.run(ip, *f"link add name cable type veth peer name cable netns {two.pid}".split())
        for machine in (one, two):
            machine.run(ip, *f"address add {machine.address}/24 broadcast + dev cable".split())
            for link in ("lo", "cable"):
                machine.run(ip, "link", "set", link, "up")
            machine.run(ip, "route", "add", "default", "dev", "cable")
        yield one, two

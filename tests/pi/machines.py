"""Builds a card, and boots it for each machine that the tests ask for, one at a time."""

import os
import subprocess
from pathlib import Path

import pytest
from pi import Pi

_figures = []


def build(folder, package_architecture=None):
    """Puts the kernel and the card, with this checkout installed on it, in the folder."""
    cache_home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    cache = Path(os.environ.get("PI_CACHE") or cache_home / "tlcmatrix-pi").absolute()
    script = Path(__file__).with_name("build")
    subprocess.run([script, cache, folder, package_architecture or ""], check=True)


def boot(built, model):
    """Starts a Pi from a fresh copy of the card."""
    subprocess.run(["cp", "--sparse=always", built / "card", built / "used-card"], check=True)
    return Pi(built, built / "used-card", model)


@pytest.fixture(scope="session")
def _machines(tmp_path_factory):
    built = tmp_path_factory.mktemp("built")
    running = {}
    built_for = []

    def machine(model):
        if model not in running or not running[model].emulator.is_answering:
            switch_off()
            if built_for[-1:] != [model.package_architecture]:
                build(built, model.package_architecture)
                built_for.append(model.package_architecture)
            running[model] = boot(built, model)
        return running[model]

    def switch_off():
        while running:
            running.popitem()[1].emulator.cut_power()

    yield machine
    switch_off()
    for each in (built / "used-card", built / "card"):
        each.unlink(missing_ok=True)


@pytest.fixture
def model(request):
    return request.module.MODEL


@pytest.fixture
def pi(request, model, _machines):
    """Files with the same MODEL share a boot."""
    pi = _machines(model)
    failed = request.session.testsfailed
    yield pi
    if request.session.testsfailed > failed and pi.emulator.is_answering:
        print(pi.sh("journalctl -b -u tlcmatrix -o short-monotonic -n 12", works=None))


@pytest.fixture
def figure(request):
    """Notes a measurement for the end of the run, and returns it."""

    def note(name, value):
        _figures.append(f"{value:9.3f}  {name}  ({request.node.name})")
        return value

    return note


def pytest_terminal_summary(terminalreporter):
    if _figures:
        terminalreporter.section("figures, by the emulated Pi's clock")
        terminalreporter.line("\n".join(_figures))

"""This machine and its settings, for a report that others will read. It holds no secret."""

import os
import platform
import re
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from ...config.files.rewrite import toml_text
from ...config.settings import Settings
from ...config.tables.pi_model import BOOT_SETTINGS, LIVE, kernel_words, model_name

# Only what is named here is shown: the rest of these files may hold addresses and passwords.
_BOOT_LINE = r"\[.*\]$|include |dtoverlay|dtparam|gpio|enable_uart|uart_|init_uart|\w+_freq|force_t"
_KERNEL_WORD = r"(console|isolcpus|nohz_full|irqaffinity|spidev\.\w+|pinctrl_\w+\.\w+)="
_BOARD_TABLES = ("chain", "panel", "digits", "modules", "rows", "bus", "refresh", "power")


def machine_lines(root: Path = LIVE) -> Iterator[str]:
    system = platform.system()
    with suppress(OSError):
        system = platform.freedesktop_os_release()["PRETTY_NAME"]
    yield f"model: {model_name(root) or 'no Pi'}, {os.cpu_count()} x {platform.machine()}"
    yield f"system: {system}"
    yield f"kernel: {platform.release()} {platform.version()}"
    yield f"tlcmatrix {version('tlcmatrix')} on Python {platform.python_version()}"
    for label, name in {
        "governor": "devices/system/cpu/cpu0/cpufreq/scaling_governor",
        "spidev.bufsiz": "module/spidev/parameters/bufsiz",
        "consoles": "class/tty/console/active",
    }.items():
        if words := kernel_words(root, name):
            yield f"{label}: {' '.join(words)}"


def boot_lines(root: Path = LIVE) -> Iterator[str]:
    """What bears on pins, buses and clocks."""
    # Before Bookworm the file was one folder up.
    text = _text(root, BOOT_SETTINGS) or _text(root, Path("/boot/config.txt"))
    lines = (line.partition("#")[0].strip() for line in text.splitlines())
    yield from (line for line in lines if re.match(_BOOT_LINE, line))
    words = _text(root, Path("/proc/cmdline")).split()
    if words := [word for word in words if re.match(_KERNEL_WORD, word)]:
        yield f"kernel's command line: {' '.join(words)}"


def settings_lines(settings: Settings) -> Iterator[str]:
    """The board in full, but for the folders of its files. Of other tables, only the names."""
    tables = {
        name: {key: _without_folder(key, value) for key, value in table if value is not None}
        for name in _BOARD_TABLES
        if (table := getattr(settings, name))
    }
    yield from filter(None, toml_text(tables).splitlines())
    if others := sorted(settings.model_fields_set - set(_BOARD_TABLES)):
        yield f"# left out: {', '.join(f'[{name}]' for name in others)}"


def _without_folder(key: str, value: object) -> object:
    is_file = isinstance(value, Path) and key in ("map", "gains", "sim_board")
    return Path(str(value)).name if is_file else value


def _text(root: Path, path: Path) -> str:
    try:
        return (root / path.relative_to(LIVE)).read_text(errors="replace")
    except OSError:
        return ""

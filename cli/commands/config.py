"""Print a setting, or change it and reload the daemon.

The whole file is checked first, and keeps its comments. A wrong value changes nothing.
A token or a password is printed only if you name its key.

examples:
  tlcmatrix config panel.rotate
  sudo tlcmatrix config panel.rotate 180
  sudo tlcmatrix config rows.pins 22,23,24
  sudo tlcmatrix config --unset power.led_max_ma
"""

import tomllib
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, SecretStr

from ...config.access import local_url
from ...config.errors import UserError
from ...config.faults.describe import nearest
from ...config.files.editing import readings_of, with_value, without_key
from ...config.files.locate import SYSTEM_SETTINGS, find_settings, overlooked_settings, read_tables
from ...config.files.rewrite import toml_item
from ...config.files.textfile import read_text
from ...config.loading.load import load_settings, parse_settings
from ...config.loading.warnings import settings_warnings
from ...config.settings import Settings
from ..config_flag import add_config
from ..connection import Connection
from ..install import unit
from ..install.settings_file import replace_settings
from ..install.system import call
from ..reloading import reload_daemon


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("key", nargs="?", default="", help="such as panel.rotate, or a whole table")
    parser.add_argument("value", nargs="?", help="the new value")
    parser.add_argument("--unset", action="store_true", help="remove the key, for its default")
    add_config(parser)


def run(arguments: Namespace) -> None:
    path = find_settings(arguments.config)
    key = [name for name in arguments.key.split(".") if name]
    if arguments.value is None and not arguments.unset:
        _print(load_settings(path), key)
        return
    if not key or (arguments.unset and arguments.value is not None):
        raise UserError("Give a key and a value, or --unset and a key.")
    if path is None:
        hint = overlooked_settings(arguments.config) or "Write one with `tlcmatrix init`."
        raise UserError(f"There is no settings file to change. {hint}")
    read_tables(path)
    text, settings = _checked_change(path, key, arguments.value)
    for warning in settings_warnings(settings):
        print(f"Warning: {warning}")
    _apply(path, text, settings, isinstance(_value_at(settings, key), SecretStr))


def _print(settings: Settings, key: list[str]) -> None:
    value = _value_at(settings, key)
    if isinstance(value, SecretStr):
        print(value.get_secret_value())
    elif isinstance(value, str | Path):
        print(value)
    elif isinstance(value, BaseModel):
        print(*_lines(value, key), sep="\n")
    elif value is not None:
        print(toml_item(value).as_string())


def _lines(value: object, key: list[str]) -> Iterator[str]:
    if isinstance(value, BaseModel | dict):
        for name, part in dict(value).items():
            yield from _lines(part, [*key, name])
    elif value is not None:
        shown = "(hidden)" if isinstance(value, SecretStr) else toml_item(value).as_string()
        yield f"{'.'.join(key)} = {shown}"


def _value_at(settings: Settings, key: list[str]) -> object:
    """Return a key's value, which is None if it or its table is not set."""
    value: object = settings
    for depth, name in enumerate(key):
        if isinstance(value, BaseModel) and name not in type(value).model_fields:
            near = nearest(name, type(value).model_fields)
            hint = f"Did you mean {'.'.join([*key[:depth], near])}?" if near else "See the manual."
            raise UserError(f"{'.'.join(key[: depth + 1])} is not a known key. {hint}")
        value = dict(value).get(name) if isinstance(value, BaseModel | dict) else None
    return value


def _checked_change(path: Path, key: list[str], typed: str | None) -> tuple[str, Settings]:
    """Return the file's new text and its settings, for the first reading of the value that fits."""
    old = read_text(path).text
    texts = [without_key(old, key)]
    if typed is not None:
        texts = [with_value(old, key, value) for value in readings_of(typed)]
    faults = []
    for text in texts:
        try:
            settings = parse_settings(tomllib.loads(text), path.absolute().parent, str(path))
            settings.http.secret()
            if settings.mqtt:
                settings.mqtt.secret()
        except UserError as error:
            faults.append(error)
        else:
            return text, settings
    raise UserError(f"Nothing is changed. {faults[0]}")


def _apply(path: Path, text: str, settings: Settings, is_secret: bool) -> None:
    old_data = path.read_bytes()
    old = None
    with suppress(UserError):
        old = load_settings(path)
    daemon = _running_daemon(old or settings)
    replace_settings(path, text.encode(), is_secret)
    if not daemon:
        print(f"Wrote {path}. No daemon is running, so it holds from the next start.")
        return
    try:
        _reload(daemon, path, old, settings)
    except BaseException as error:
        replace_settings(path, old_data)
        with suppress(UserError):
            _reload(daemon, path, settings, old or settings)
        if isinstance(error, UserError):
            raise UserError(f"Nothing is changed, since the reload failed. {error}") from None
        raise
    print(f"Wrote {path}, and reloaded.")


def _connection(settings: Settings) -> Connection:
    return Connection(local_url(settings.http.host, settings.http.port), settings.http.secret())


def _running_daemon(settings: Settings) -> Connection | None:
    daemon = _connection(settings)
    try:
        daemon.request("GET", "/v1/reload")
    except UserError:
        return None
    return daemon


def _reload(daemon: Connection, path: Path, old: Settings | None, new: Settings) -> None:
    if old and path == SYSTEM_SETTINGS and unit.is_installed() and _needs(old) != _needs(new):
        # The service's sandbox must let the new device in, which takes a restart.
        call(str(unit.own_command()), "install", "--refresh")
    else:
        reload_daemon(daemon, moved=_connection(new))


def _needs(settings: Settings) -> tuple[object, ...]:
    bus = settings.bus
    uart = None if bus.is_simulated else bus.uart_port
    return uart, bus.uses_pio and bus.pio, settings.state.dir

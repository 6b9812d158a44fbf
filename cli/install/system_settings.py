"""The service's settings: copied into /etc once, with the files that they name, and then kept."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel, SecretStr

from ...config.errors import UserError
from ...config.files.locate import SYSTEM_SETTINGS, read_tables
from ...config.loading.load import load_settings
from ...config.settings import Settings
from .system import put
from .unit import packaged

_SECRET = 0o640
_PUBLIC = 0o644


@dataclass(frozen=True)
class SystemSettings:
    """The settings that the service will use.

    `paths` has each key that names a file or folder, with its value as it was written.
    """

    source: Path | None
    settings: Settings
    paths: dict[str, Path]

    @classmethod
    def read(cls, source: Path | None) -> "SystemSettings":
        settings = load_settings(source)
        tables = read_tables(source) if source else {}
        paths = {
            f"{table}.{key}": Path(tables[table][key])
            for table, key, value in _values(settings)
            if isinstance(value, Path) and table != "bus" and key in tables.get(table, ())
        }
        for key, path in paths.items():
            if str(path).startswith("~"):
                raise UserError(f'{key} = "{path}", but the service has no home. Write it in full.')
        return cls(source, settings, paths)

    def place_of(self, key: str) -> Path | None:
        """Where the service will look."""
        path = self.paths.get(key)
        return Path(os.path.normpath(SYSTEM_SETTINGS.parent / path)) if path else None

    @property
    def token_place(self) -> Path:
        return self.place_of("http.token_file") or SYSTEM_SETTINGS.with_name("token")

    @property
    def uart(self) -> Path | None:
        """The port that the service must be able to open."""
        return None if self.settings.bus.is_simulated else self.settings.bus.uart_port

    @property
    def pio(self) -> Path | None:
        return self.settings.bus.pio if self.settings.bus.uses_pio else None

    @property
    def reads(self) -> list[Path]:
        return [place for key in self.paths if key != "state.dir" and (place := self.place_of(key))]

    def copies(self) -> list[tuple[Path, Path, int]]:
        """Return each file that goes with the settings, its name in their folder, and its mode."""
        found = []
        for key, path in self.paths.items():
            if self.source and key != "state.dir" and not path.is_absolute():
                if ".." in path.parts:
                    raise UserError(
                        f'{key} = "{path}" would name another file from {SYSTEM_SETTINGS.parent}. '
                        "Move it beside the settings, or write its path in full."
                    )
                folder = self.source.parent
                mode = _SECRET if key.endswith("_file") else _PUBLIC
                files = [folder / path, *(folder / path).rglob("*")]
                found += [
                    (each, each.relative_to(folder), mode) for each in files if each.is_file()
                ]
        return found

    def copy_to(self, target: Path) -> None:
        for file, name, mode in self.copies():
            if not (target.parent / name).exists():
                put(target.parent / name, file.read_bytes(), mode)
        text = self.source.read_bytes() if self.source else packaged("config.toml").encode()
        has_secret = any(isinstance(value, SecretStr) for _, _, value in _values(self.settings))
        put(target, text, _SECRET if has_secret else _PUBLIC)


def _values(settings: Settings) -> Iterator[tuple[str, str, object]]:
    for table, model in settings:
        if isinstance(model, BaseModel):
            yield from ((table, key, value) for key, value in model)

"""Settings that are made from flags. A fault then names the flag, and not the key."""

import re
from collections.abc import Mapping
from pathlib import Path

from ...config.errors import UserError
from ...config.files.rewrite import Tables
from ...config.loading.load import parse_settings
from ...config.settings import Settings


def settings_from_flags(
    tables: Tables, flags: Mapping[str, str], folder: Path = Path(), name: str = "the flags"
) -> Settings:
    """Parse settings, and name a wrong key by its flag. `flags` has each dotted key's flag."""
    try:
        return parse_settings(tables, folder, name)
    except UserError as error:

        def as_flag(key: re.Match[str]) -> str:
            return flags[key[1]] + (key[2] or "").replace(" =", "") if key[1] in flags else key[0]

        raise UserError(re.sub(r"\b([a-z]+\.[a-z_]+)\b( = )?", as_flag, str(error))) from None

import zoneinfo
from pathlib import Path

import pytest

from tlcmatrix.frames.times import zone


@pytest.fixture
def set_system_zone(tmp_path, monkeypatch):
    """A function that links a stand-in for /etc/localtime to a zone, as timedatectl does."""
    link = tmp_path / "localtime"
    monkeypatch.setattr(zone, "SYSTEM_ZONE_FILE", link)
    monkeypatch.delenv("TZ", raising=False)

    def set_zone(name):
        link.unlink(missing_ok=True)
        link.symlink_to(Path(zoneinfo.TZPATH[0], name))
        return link

    return set_zone

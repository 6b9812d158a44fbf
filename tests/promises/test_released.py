"""A program that was written against a release keeps working."""

from pathlib import Path

import pytest
from surface import surface

RELEASES = sorted(Path(__file__).with_name("released").glob("*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_route_field_command_flag_key_and_method_is_still_there(release, daemon):
    released = set(release.read_text("utf-8").splitlines())
    assert len(released) > 500
    assert sorted(released - surface(daemon)) == []

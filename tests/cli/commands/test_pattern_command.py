import pytest
from daemons import eventually
from in_process import command

RED = {"kind": "progress", "percent": 100, "color": "red"}


def pattern(daemon, *words):
    done = command("pattern", *words, "--url", daemon.url)
    assert done.returncode == 0, done.stderr


@pytest.fixture
def scene(daemon):
    """The picture of a playlist under a high layer."""
    pages = [{"content": {"kind": "text", "text": "Hi"}, "duration": 600}] * 2
    daemon.put("/v1/layers/main", {"content": {"kind": "playlist", "pages": pages}})
    daemon.put("/v1/layers/top", {"content": RED, "region": "0,0,8,8", "priority": 1000})
    return daemon.picture().tolist()


def test_it_covers_layers_and_notices_and_off_gives_them_back(daemon, scene):
    daemon.http.post("/v1/notices", json={"text": "A", "hold": True}).raise_for_status()
    notice = daemon.picture().tolist()
    pattern(daemon, "white")
    assert (daemon.picture() == 255).all()
    for _ in range(2):
        pattern(daemon, "off")
    assert daemon.picture().tolist() == notice
    daemon.http.delete("/v1/notices").raise_for_status()
    assert daemon.picture().tolist() == scene


def test_the_scene_comes_back_when_its_lifetime_ends(daemon, scene):
    pattern(daemon, "white", "--lifetime", "0.2")
    eventually(lambda: daemon.picture().tolist() == scene)
    assert [layer["name"] for layer in daemon.status()["layers"]] == ["main", "top"]


def test_new_content_ends_it(daemon, scene):
    pattern(daemon, "corners")
    daemon.put("/v1/layers/top", {"content": RED, "region": "0,0,8,8", "priority": 1000})
    assert daemon.picture().tolist() == scene

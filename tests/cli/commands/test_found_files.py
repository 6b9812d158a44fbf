"""Icons, animations, playlists and backups, as people bring them."""

import io
import json
import subprocess

import pytest
from daemons import eventually, run_cli
from needs import needs_command
from PIL import Image

RED = (255, 0, 0)
SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><path d="M0 0h4v8h-4z" {}/></svg>'


@pytest.mark.parametrize("fill", ["", 'fill="#000"', 'fill="currentColor"'])
def test_an_icon_with_no_colour_of_its_own_takes_the_texts(daemon, tmp_path, fill):
    (tmp_path / "half.svg").write_text(SVG.format(fill))
    stored = daemon.cli("icon", "half", tmp_path / "half.svg")
    assert (stored.returncode, stored.stderr) == (0, "")
    daemon.put("/v1/text", {"text": "1", "icon": "half", "color": "red"})
    assert (daemon.picture()[:, :4] == RED).all()
    assert not daemon.picture()[:, 4:8].any()


def test_a_frame_that_passes_its_gifs_canvas_is_clipped(daemon):
    Image.new("RGB", (40, 12), RED).save(file := io.BytesIO(), "GIF")
    whole = file.getvalue()
    # The canvas's width and height follow the six bytes of the signature.
    daemon.put("/v1/frame", whole[:6] + bytes([32, 0, 8, 0]) + whole[10:])
    assert (daemon.picture() == RED).all()


def test_an_animated_avif_from_ffmpeg_plays(daemon, tmp_path):
    source = "color=red:s=64x16:d=0.5:r=4,fade=out:0:2"
    command = [needs_command("ffmpeg", "ffmpeg"), "-v", "error", "-f", "lavfi", "-i", source]
    subprocess.run([*command, tmp_path / "a.avif"], stdin=subprocess.DEVNULL, check=True)
    assert daemon.cli("show", tmp_path / "a.avif").returncode == 0
    assert eventually(lambda: daemon.picture()[0, 0, 0] > 240)
    assert eventually(lambda: daemon.picture()[0, 0, 0] < 200)


@pytest.mark.parametrize(
    "playlist",
    [
        [{"kind": "clock"}, {"text": "Open"}],
        {"pages": [{"content": {"kind": "clock"}}, {"content": {"kind": "text", "text": "Open"}}]},
    ],
)
def test_a_playlist_is_read_from_a_file_of_json(daemon, tmp_path, playlist):
    (tmp_path / "pl.json").write_text(json.dumps(playlist), "utf-8-sig")
    assert daemon.cli("playlist", tmp_path / "pl.json").returncode == 0
    assert [page["summary"] for page in daemon.status()["pages"]] == ["clock", 'text "Open"']


def test_a_backup_with_a_trailing_comma_is_refused_with_its_line(daemon, tmp_path):
    lines = json.dumps(daemon.http.get("/v1/backup").json(), indent=1).splitlines()
    lines[-2] += ","
    (tmp_path / "sign.json").write_text("\n".join(lines))
    refusal = daemon.cli("restore", tmp_path / "sign.json").stderr
    assert any(f"line {number}" in refusal for number in (len(lines) - 1, len(lines)))


def test_a_backup_that_is_too_large_gets_no_advice_for_images(daemon, tmp_path):
    (tmp_path / "sign.json").write_bytes(b" " * (33 << 20))
    refusal = daemon.cli("restore", tmp_path / "sign.json").stderr
    assert ("32 MiB" in refusal, "Scale" in refusal) == (True, False)


def test_a_space_that_cannot_be_seen_in_a_name_is_named(tmp_path):
    (tmp_path / "config.toml").write_text('[mdns]\nname = "Hall\u00a0sign"\n')
    checked = run_cli("check", "--config", tmp_path / "config.toml")
    assert "no-break space" in checked.stdout + checked.stderr

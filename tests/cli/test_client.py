import io
import re
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest
from checkout import ROOT
from daemons import eventually, free_port, png
from PIL import Image

from tlcmatrix.cli.client import Client, UserError

NOISE = np.random.default_rng(1).integers(0, 256, (8, 32, 3), np.uint8)
GREYS = NOISE[..., :1]
DOTS = GREYS > 127
WHITE = np.full((8, 32, 3), 255)
MANUAL = ROOT / "docs" / "python.md"


def palette_with_alpha():
    image = Image.fromarray(GREYS[..., 0]).convert("P")
    image.putalpha(Image.fromarray(DOTS[..., 0]))
    return image


@pytest.fixture
def panel(daemon):
    with Client(daemon.url) as panel:
        yield panel


def test_it_knows_the_panels_size(panel):
    assert (panel.size, panel.width, panel.height) == ((32, 8), 32, 8)
    assert (panel.bounding_box, panel.mode) == ((0, 0, 31, 7), "RGB")


@pytest.mark.parametrize(
    ("picture", "expected"),
    [
        (NOISE, NOISE),
        (NOISE.astype(int), NOISE),
        (NOISE[::-1, :, ::-1], NOISE[::-1, :, ::-1]),
        (np.dstack([NOISE, DOTS * 255]), NOISE * DOTS),
        (GREYS, GREYS),
        (GREYS[..., 0], GREYS),
        (DOTS[..., 0], DOTS * 255),
        (NOISE > 127, (NOISE > 127) * 255),
        (Image.fromarray(NOISE), NOISE),
        (Image.fromarray(NOISE).convert("CMYK"), NOISE),
        (Image.fromarray(GREYS[..., 0].astype("<u2") * 257), GREYS),
        (Image.fromarray(GREYS[..., 0].astype(">u2") * 257), GREYS),
        *((Image.fromarray(GREYS[..., 0]).convert(mode), GREYS) for mode in ("L", "P", "I", "F")),
        (palette_with_alpha(), GREYS * DOTS),
        (png(NOISE), NOISE),
        (bytearray(png(NOISE)), NOISE),
    ],
    ids=lambda value: getattr(value, "mode", type(value).__name__),
)
def test_a_picture_is_shown_pixel_for_pixel(panel, daemon, picture, expected):
    panel.display(picture)
    assert (daemon.picture() == expected).all()


@pytest.mark.parametrize("kind", [str, Path, Image.open])
def test_a_file_is_shown_upright(panel, daemon, tmp_path, kind):
    exif = Image.Exif()
    exif[0x0112] = 6  # To be turned a quarter clockwise.
    Image.fromarray(np.rot90(NOISE)).save(tmp_path / "photo.png", exif=exif)
    panel.display(kind(tmp_path / "photo.png"))
    assert (daemon.picture() == NOISE).all()


@pytest.mark.parametrize(
    ("picture", "message"),
    [
        (NOISE / 255, "float64"),
        (NOISE.astype(int) + 1, "0 to 255"),
        (-NOISE.astype(int), "0 to 255"),
        (NOISE.ravel(), r"shape \(768,\)"),
        (NOISE.transpose(2, 0, 1), r"\[y, x, channel\]"),
        (NOISE[:0], "no picture"),
        (None, "NoneType is no picture"),
        (Image.new("RGB", (0, 0)), "0 x 0 image"),
        (Image.open(io.BytesIO(png(NOISE)[:400])), "truncated"),
        ("absent.png", "Cannot read absent.png"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_no_picture_is_refused_and_changes_nothing(panel, daemon, picture, message):
    panel.display(GREYS)
    with pytest.raises(UserError, match=message):
        panel.display(picture)
    assert (daemon.picture() == GREYS).all()


def test_options_place_a_picture_and_clear_takes_it_away(panel, daemon):
    panel.display(NOISE)
    panel.display(WHITE[:2, :3], layer="icon", region=np.array([4, 1, 3, 2]), priority=1)
    expected = NOISE.copy()
    expected[1:3, 4:7] = 255
    assert (daemon.picture() == expected).all()
    panel.clear("icon")
    assert (daemon.picture() == NOISE).all()
    panel.clear()
    assert not daemon.picture().any()


def test_text_takes_its_options(panel, daemon):
    panel.text("Hi", color="#ff8000", font=panel.fonts()[0])
    assert {tuple(pixel) for pixel in daemon.picture().reshape(-1, 3)} == {(0, 0, 0), (255, 128, 0)}


def test_a_misspelt_or_unsendable_option_is_named(panel):
    with pytest.raises(UserError, match=r"colour.*color"):
        panel.text("Hi", colour="red")
    with pytest.raises(UserError, match="A set cannot be sent"):
        panel.text("Hi", color={"red"})


def test_notices_are_dismissed_by_id_in_turn_or_all(panel, daemon):
    def corner():
        return daemon.picture()[0, 0].tolist()

    colors = ("#f00", "#0f0", "#00f", "#fff")
    ids = [panel.notify(".", background=color, duration=100)["id"] for color in colors]
    panel.dismiss(ids[1])
    assert corner() == [255, 0, 0]
    panel.dismiss()
    assert corner() == [0, 0, 255]
    panel.dismiss(every=True)
    assert corner() == [0, 0, 0]


def test_a_layer_takes_any_content_and_numpys_numbers(panel, daemon):
    panel.set_layer("bar", {"kind": "progress", "percent": np.float32(25)}, priority=np.int64(2))
    assert (daemon.picture()[4, :, 0] == 255).tolist() == [True] * 8 + [False] * 24
    assert [(each["name"], each["priority"]) for each in panel.status()["layers"]] == [("bar", 2)]


def test_next_page_turns_a_playlist(panel, daemon):
    pages = [
        {"content": {"kind": "text", "text": ".", "background": color}, "duration": 100}
        for color in ("#f00", "#00f")
    ]
    panel.set_layer("main", {"kind": "playlist", "pages": pages})
    panel.next_page()
    assert daemon.picture()[0, 0].tolist() == [0, 0, 255]


def test_a_stream_covers_the_layers_until_it_ends(panel, daemon):
    def frames():
        yield NOISE.tobytes()
        eventually(lambda: (daemon.picture() == NOISE).all())

    panel.display(GREYS)
    panel.stream(frames())
    eventually(lambda: (daemon.picture() == GREYS).all())


@pytest.mark.parametrize(
    ("frame", "format", "message"),
    [
        (bytes(767), "rgb24", "768 bytes"),
        (bytes(768), "gray8", "256 bytes"),
        (NOISE, "rgb24", "tobytes"),
        (bytes(768), "bgr24", "rgb24"),
    ],
    ids=["short", "long", "array", "format"],
)
def test_a_bad_frame_is_refused_even_as_a_streams_last(panel, frame, format, message):
    with pytest.raises(UserError, match=message):
        panel.stream([frame], format)


def test_brightness_dims_the_light_and_not_the_picture(panel):
    panel.display(WHITE)
    panel.brightness(percent=40)
    assert panel.brightness()["percent"] == 40
    assert (np.asarray(panel.picture()) == 255).all()
    eventually(lambda: np.allclose(panel.picture(as_lit=True), 0.4 * 255, atol=2))


def test_a_schedule_limits_the_brightness(panel):
    halves = (("00:00", "12:00"), ("12:00", "00:00"))
    panel.schedule(periods=[{"start": start, "end": end, "percent": 30} for start, end in halves])
    assert len(panel.schedule()["periods"]) == 2
    assert panel.brightness()["percent"] == 30


def test_closing_keeps_the_picture_and_the_settings_find_the_daemon(daemon):
    with Client(config=str(daemon.config)) as panel:
        panel.display(NOISE)
    assert (daemon.picture() == NOISE).all()


def test_an_absent_daemon_is_a_plain_error():
    with pytest.raises(UserError, match="No daemon answers"):
        Client(f"127.0.0.1:{free_port()}").status()


def test_it_is_marked_as_typed():
    assert files("tlcmatrix.cli").joinpath("py.typed").is_file()


def test_the_manual_names_everything_that_is_public():
    public = {name for name in dir(Client) if not name.startswith("_")}
    assert public <= set(re.findall(r"`(\w+)[`(]", MANUAL.read_text()))


@pytest.mark.parametrize(
    "code", re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.S), ids=lambda _: "example"
)
def test_each_example_in_the_manual_lights_the_panel(code, daemon, monkeypatch):
    monkeypatch.setenv("TLCMATRIX_URL", daemon.url)
    exec(code, {})
    eventually(lambda: daemon.picture().any())


def test_an_open_file_is_shown(panel, daemon):
    panel.display(io.BytesIO(png([[[1, 2, 3]]])), fit="stretch")
    assert (daemon.picture() == (1, 2, 3)).all()

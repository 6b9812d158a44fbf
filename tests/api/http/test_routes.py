"""The HTTP API of the installed daemon, over a real socket."""

import io
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from daemons import Daemon, eventually, png
from needs import needs_command
from PIL import Image
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

PICTURE = np.random.default_rng(0).integers(0, 256, (8, 32, 3), np.uint8)
FORM = "application/x-www-form-urlencoded"


def solid(color):
    return np.full((8, 32, 3), color, np.uint8)


@pytest.mark.parametrize("method", ["PUT", "POST"])
@pytest.mark.parametrize(
    "kind", [None, FORM, "image/gif", "application/json", "multipart/form-data; boundary=none"]
)
def test_an_image_under_any_content_type_is_shown_pixel_for_pixel(daemon, method, kind):
    headers = {"Content-Type": kind} if kind else {}
    reply = daemon.http.request(method, "/v1/frame", content=png(PICTURE), headers=headers)
    assert reply.json()["summary"] == "image"
    assert (daemon.picture() == PICTURE).all()


def test_the_simulated_leds_give_the_uploaded_picture(daemon):
    daemon.put("/v1/frame", png(PICTURE))
    eventually(lambda: (daemon.light() == PICTURE).all())
    assert daemon.status()["loop"]["refresh_hz"] == pytest.approx(200, abs=1)
    assert not daemon.status()["problems"]


def test_a_form_carries_the_file_and_its_options(daemon):
    files = {"file": ("wrong.gif", png([[[0, 255, 0]]]), "image/gif")}
    daemon.http.post("/v1/frame", files=files, data={"fit": "stretch"}).raise_for_status()
    assert (daemon.picture() == (0, 255, 0)).all()


def test_a_chunked_upload_works(daemon):
    file = io.BytesIO()
    Image.fromarray(PICTURE.repeat(40, 0).repeat(40, 1)).save(file, "BMP")
    data = file.getvalue()
    chunks = (data[at : at + 50_000] for at in range(0, len(data), 50_000))
    daemon.http.put("/v1/frame", content=chunks).raise_for_status()
    assert (daemon.picture() == PICTURE).all()


def test_raw_pixels_are_shown(daemon):
    daemon.put("/v1/frame?format=rgb24", PICTURE.tobytes())
    assert (daemon.picture() == PICTURE).all()
    daemon.put("/v1/frame?format=gray8", PICTURE[..., 1].tobytes())
    assert (daemon.picture() == PICTURE[..., 1:2]).all()


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        ("Grüß".encode(), None),
        ("Grüß\r\n".encode(), FORM),
        ("Grüß".encode("utf-8-sig"), "text/plain"),
        ("Grüß".encode("utf-16"), "text/plain"),
        ("Grüß".encode("latin-1"), "text/plain; charset=ISO-8859-1"),
        ('{"text": "Grüß"}'.encode(), FORM),
        (b' {\n "text": "Gr\\u00fc\\u00df"}', "text/plain"),
        ('"Grüß"'.encode(), "application/json"),
        (b"text=Gr%C3%BC%C3%9F&color=white", FORM),
    ],
)
def test_a_text_is_read_however_it_is_sent(daemon, body, kind):
    reply = daemon.http.put(
        "/v1/text", content=body, headers={"Content-Type": kind} if kind else {}
    )
    assert reply.json()["summary"] == 'text "Grüß"'
    assert daemon.picture().any()


@pytest.mark.parametrize("text", ["42", "{oops}", "a=b", "[1]", '"Hi"'])
def test_plain_text_that_looks_a_little_like_data_stays_text(daemon, text):
    reply = daemon.http.put("/v1/text", content=text, headers={"Content-Type": FORM})
    assert reply.json()["summary"] == f'text "{text}"'


def test_options_for_plain_text_go_in_the_query(daemon):
    daemon.put("/v1/text?color=red", b"Hi")
    assert {tuple(pixel) for pixel in daemon.picture().reshape(-1, 3)} == {(0, 0, 0), (255, 0, 0)}


def test_long_text_scrolls_by_itself(daemon):
    daemon.put("/v1/text", {"text": "A long line of text"})
    first = daemon.picture()
    eventually(lambda: (daemon.picture() != first).any())


def test_an_icon_stands_beside_text_and_each_can_be_removed(daemon):
    daemon.put("/v1/frame?layer=icon&region=0,0,8,8", png([[[255, 0, 0]]]))
    daemon.put("/v1/text", {"text": "A long line of text", "color": "blue", "region": "8,0,24,8"})
    picture = daemon.picture()
    assert (picture[:, :8] == (255, 0, 0)).all()
    assert picture[:, 8:].max(axis=(0, 1)).tolist() == [0, 0, 255]
    assert daemon.http.delete("/v1/layers/icon").status_code == 204
    assert [layer["name"] for layer in daemon.http.get("/v1/layers").json()] == ["main"]
    assert not daemon.picture()[:, :8].any()


def test_a_notice_interrupts_and_hands_back_by_itself(daemon):
    daemon.put("/v1/frame", png(PICTURE))
    held = daemon.http.post("/v1/notices", json={"text": " ", "background": "red", "hold": True})
    brief = daemon.http.post("/v1/notices?duration=0.1", content="Hi")
    assert [reply.json()["showing"] for reply in (held, brief)] == [True, False]
    assert (daemon.picture() == (255, 0, 0)).all()
    daemon.http.delete(f"/v1/notices/{held.json()['id']}").raise_for_status()
    eventually(lambda: (daemon.picture() == PICTURE).all())
    assert daemon.http.get("/v1/notices").json() == []


def test_delete_clears_layers_and_notices(daemon):
    daemon.put("/v1/frame?layer=other", png(PICTURE))
    daemon.http.post("/v1/notices", json={"text": "Hi", "hold": True})
    daemon.http.delete("/v1/frame").raise_for_status()
    assert not daemon.picture().any()
    eventually(lambda: not daemon.light().any())


# From 3.14 Python reads JSON as deep as its stack allows, and so finds them unclosed.
MANY_OPEN_BRACKETS = "nests too deeply" if sys.version_info < (3, 14) else "it ends too early"
REFUSED = [
    ("PUT /v1/frame", b"hello", 422, "PNG"),
    ("PUT /v1/frame", b"", 422, "empty"),
    ("PUT /v1/frame?format=gray8", bytes(255), 422, "256 bytes"),
    ("PUT /v1/frame?format=yuv", bytes(256), 422, "rgb24"),
    ("PUT /v1/frame?fitt=cover", png(PICTURE), 422, "Did you mean fit?"),
    ("PUT /v1/frame?region=0,0,33,8", png(PICTURE), 422, "32 x 8"),
    ("PUT /v1/frame?region=left", png(PICTURE), 422, "x,y,width,height"),
    ("DELETE /v1/frame?layer=icon", b"", 422, "layer is not a known key"),
    ("DELETE /v1/layers/main?al=1", b"", 422, "al is not a known key"),
    ("PUT /v1/text", b"", 422, "text is missing"),
    ("PUT /v1/text", {"text": "Hi", "colour": "red"}, 422, "Did you mean color?"),
    ("PUT /v1/text", {"text": "Hi", "font": "pixel9"}, 422, "pixel"),
    ("PUT /v1/text", {"text": "Hi", "font": "/etc/passwd"}, 422, "font"),
    ("PUT /v1/text", {"text": "x" * 10_001}, 422, "10000"),
    ("PUT /v1/text", b'{"text": "Hi"', 422, "not valid JSON"),
    ("PUT /v1/text", b'{"\\ud800": 1}', 422, "Unicode"),
    ("PUT /v1/text", png(PICTURE), 422, "/v1/frame"),
    ("PUT /v1/brightness", {"percent": 101}, 422, "100 or less"),
    ("PUT /v1/brightness", {"percent": "bright"}, 422, "must be a number"),
    ("PUT /v1/brightness", {"percent": True}, 422, "must be a number"),
    ("PUT /v1/brightness", b'{"percent": NaN}', 422, "finite"),
    ("PUT /v1/brightness", {"milliamps": -1}, 422, "0 or more"),
    ("PUT /v1/brightness", {"percent": 1, "milliamps": 1}, 422, "one of them"),
    ("PUT /v1/brightness", {}, 422, "needs percent"),
    ("PUT /v1/brightness", b"40", 422, "JSON object"),
    ("PUT /v1/brightness", b'{"percent": 40\n', 422, "ends too early"),
    ("PUT /v1/brightness", b"[" * 40_000, 422, MANY_OPEN_BRACKETS),
    ("PUT /v1/brightness", b"[" + b"[]," * 600_000, 413, "so many values"),
    ("PUT /v1/layers/a b", {"content": {"kind": "clock"}}, 422, "letters"),
    ("PUT /v1/layers/a", {"content": {"kind": "clok"}}, 422, "clock"),
    ("DELETE /v1/layers/icon", b"", 404, "main"),
    ("DELETE /v1/notices/7000", b"", 404, "no notice"),
    ("DELETE /v1/notices/seven", b"", 422, "integer"),
    ("PUT /v1/txt", b"Hi", 404, "Did you mean /v1/text?"),
    ("PATCH /v1/text", b"Hi", 405, "does not take PATCH. Use POST, PUT."),
    ("PUT /v1/text/", b"Hi", 404, "Did you mean /v1/text?"),
]


@pytest.mark.parametrize(("route", "body", "code", "words"), REFUSED, ids=[r[3] for r in REFUSED])
def test_a_bad_request_names_its_cause_and_changes_nothing(daemon, route, body, code, words):
    daemon.put("/v1/frame", png(PICTURE))
    content = body if isinstance(body, bytes) else json.dumps(body)
    reply = daemon.http.request(*route.split(" ", 1), content=content)
    assert reply.status_code == code
    assert words in reply.json()["detail"]
    assert (daemon.picture() == PICTURE).all()
    assert daemon.http.get("/v1/brightness").json()["percent"] == 100


def test_a_form_with_no_file_or_cut_short_is_refused(daemon):
    request = daemon.http.build_request("PUT", "/v1/frame", files={"image": png(PICTURE)})
    body, headers = request.read(), {"Content-Type": request.headers["Content-Type"]}
    for content, words in ((body, "no part called file"), (body[:-60], "cut short")):
        reply = daemon.http.put("/v1/frame", content=content, headers=headers)
        assert words in reply.json()["detail"]


def test_frames_sent_in_parallel_never_mix(daemon):
    colors = [(255, 0, 0), (0, 0, 255)]

    def send(number):
        daemon.put("/v1/frame", png(solid(colors[number % 2])))
        return [
            np.unique(seen.reshape(-1, 3), axis=0) for seen in (daemon.picture(), daemon.light())
        ]

    with ThreadPoolExecutor(20) as pool:
        assert all(len(seen) == 1 for pair in pool.map(send, range(40)) for seen in pair)
    eventually(lambda: (daemon.light() == daemon.picture()).all())
    status = daemon.status()
    assert status["current_ma"] == pytest.approx(
        256 * status["brightness"]["average_ma"], rel=0.001
    )


def test_a_websocket_stream_covers_the_layers_until_it_closes(daemon):
    daemon.put("/v1/frame", png(PICTURE))
    with connect(f"ws://127.0.0.1:{daemon.port}/v1/stream?format=gray8", proxy=None) as stream:
        for level in range(256):
            stream.send(bytes([level]) * 256)
        eventually(lambda: (daemon.picture() == 255).all())
        assert daemon.status()["stream"] == "websocket"
    eventually(lambda: (daemon.picture() == PICTURE).all())


def test_a_websocket_frame_of_the_wrong_size_ends_the_stream_with_the_right_size(daemon):
    with connect(f"ws://127.0.0.1:{daemon.port}/v1/stream", proxy=None) as stream:
        stream.send(bytes(5))
        with pytest.raises(ConnectionClosed, match="768 bytes"):
            stream.recv(20)


def test_a_turned_mono_panel_takes_its_turned_size_and_shows_luminance(tmp_path):
    with Daemon(tmp_path, panel={"rotate": 90}) as daemon:
        picture = np.zeros((32, 8, 3), np.uint8)
        picture[0, :3] = (255, 0, 0), (0, 255, 0), (77, 77, 77)
        daemon.put("/v1/frame?format=rgb24", picture.tobytes())
        # Rec. 709 gives red 21 % and green 72 % of white's light: 127 and 220 in sRGB.
        assert daemon.picture().shape == (32, 8, 3)
        assert daemon.picture()[0, :4, 0].tolist() == [127, 220, 77, 0]


def test_an_apng_that_ffmpeg_wrote_into_a_pipe_plays(daemon):
    source = "color=red:32x8:rate=10:duration=0.5,format=rgb24,negate=enable='gt(n,2)'"
    command = [needs_command("ffmpeg", "ffmpeg"), "-f", "lavfi", "-i", source, "-f", "apng", "-"]
    daemon.put("/v1/frame", subprocess.run(command, capture_output=True, check=True).stdout)
    for is_red in (True, False):
        eventually(lambda is_red=is_red: (daemon.picture()[0, 0, 0] > 128) == is_red)

"""Works a simulated daemon hard. It fails if that grows, passes its limits on memory, or stutters.

With --short it sends a tenth of the texts, and only the uploads that take the most memory.
"""

import base64
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import httpx
import numpy as np
from daemons import Daemon
from heavy_requests import HEAVY_REQUESTS
from made_files.image_files import LARGEST, animated, noise, plain, saved
from peers.broker import Broker
from stutter import STEP_MS, steps_ms
from usage import Meter
from value_feed import add_pages, feed

from tlcmatrix.daemon.decoder.child import default_memory_mb
from tlcmatrix.daemon.decoder.decoder import IDLE_S

IS_SHORT = "--short" in sys.argv
CLIENTS, TEXTS_AN_IMAGE = 8, 20
ROUNDS, TEXTS = (2, 1000) if IS_SHORT else (10, 10_000)
MACHINE_BYTES = 512 << 20
REST_MB, WORST_MB, WITH_DECODER_MB = 120, 150, 300
# Caches fill in the first half. Over the second, this is 1 kB for each text.
GROWTH_MB = 5
# A form's own lines count towards the 32 MiB; and in JSON, base64 towards the 8 MiB.
UPLOAD_BYTES, JSON_FILE_BYTES = 32 * 2**20 - 1024, 6 * 2**20 - 1024
# Time for the daemon to save its state and trim its heap.
SETTLE_S = 6
FONTS_KEPT_S = 62
SCROLL_S = 5 if IS_SHORT else 30

PAST_THE_CAP = {
    "PNG past the cap": lambda: plain((9000, 9000), "PNG", compress_level=1),
    "WebP past the cap": lambda: plain((4032, 3024), "WEBP", method=0),
    "AVIF past the cap": lambda: plain((6000, 4000), "AVIF", speed=10),
}
SHORT_UPLOADS = ("PNG", "WebP of noise", "PNG past the cap")


def report(name, meter, settle_s=SETTLE_S):
    time.sleep(settle_s)
    used = meter.read()
    print(f"{name:32}" + "".join(f"{value:9.4g}" for value in used), flush=True)
    return used


def text(number):
    letters = "".join(chr(0x20 + (number * 7 + at * 131) % 0x500) for at in range(number % 90))
    words = "".join(filter(str.isprintable, letters))
    return {"text": f"{number} {words}", "color": f"#{number * 1677 % 2**24:06x}"}


def image(number):
    shape = (8 + number * 3 % 600, 32 + number * 7 % 900, 3)
    if number % 5 == 0:
        return animated(noise(12, 40, 60, 3, seed=number), "GIF", duration=40)
    return saved(noise(*shape, seed=number), ("PNG", "JPEG", "WEBP", "BMP")[number % 4])


def client(url, numbers):
    with httpx.Client(base_url=url, timeout=120, trust_env=False) as http:
        for number in numbers:
            http.put("/v1/text", json=text(number)).raise_for_status()
            images_before, remainder = divmod(number, TEXTS_AN_IMAGE)
            if remainder == images_before % CLIENTS:
                http.put("/v1/frame", content=image(images_before)).raise_for_status()


def soak(daemon, meter, pool):
    rounds = []
    for numbers in np.arange(TEXTS).reshape(ROUNDS, -1).tolist():
        shares = [numbers[first::CLIENTS] for first in range(CLIENTS)]
        list(pool.map(client, [daemon.url] * CLIENTS, shares))
        rounds.append(report(f"{numbers[-1] + 1:,} texts", meter))
    early, late = rounds[: ROUNDS // 2], rounds[ROUNDS // 2 :]
    slacks = {"now_mb": GROWTH_MB, "all_now_mb": 3 * GROWTH_MB, "threads": 2, "files": 0}
    for name, slack in slacks.items():
        before, after = (max(getattr(used, name) for used in half) for half in (early, late))
        if after > before + slack:
            yield f"{name} grew from {before:g} to {after:g}."
    yield from past_limits("the texts", report("a minute later", meter, FONTS_KEPT_S + SETTLE_S))


def upload(url, way, data, status=200):
    path, body = "/v1/frame", {"content": data}
    if way == "chunked":
        body = {"content": (data[at : at + 2**16] for at in range(0, len(data), 2**16))}
    elif way == "form":
        body = {"files": {"file": data}}
    elif way == "JSON":
        content = {"kind": "image", "data": base64.b64encode(data).decode()}
        path, body = "/v1/layers/main", {"json": {"content": content}}
    reply = httpx.put(url + path, timeout=600, trust_env=False, **body)
    assert reply.status_code == status, reply.text


def largest_uploads(daemon, meter, pool):
    for name, make in (LARGEST | PAST_THE_CAP).items():
        if IS_SHORT and name not in SHORT_UPLOADS:
            continue
        data, status = make().ljust(UPLOAD_BYTES, b"\0"), 413 if name in PAST_THE_CAP else 200
        ways = ["whole", "chunked", "form"] * 2
        for each in [pool.submit(upload, daemon.url, way, data, status) for way in ways]:
            each.result()
        yield from past_limits(name, report(f"{len(ways)} x {name}", meter))
    data = LARGEST["PNG"]().ljust(JSON_FILE_BYTES, b"\0")
    list(pool.map(upload, [daemon.url] * 6, ["JSON"] * 6, [data] * 6))
    yield from past_limits("JSON", report("6 x PNG in JSON", meter))
    used = report("once the decoder has ended", meter, IDLE_S)
    if used.all_now_mb >= REST_MB:
        yield f"After the uploads all processes rest at {used.all_now_mb:.0f} MB."


def heavy_requests(daemon, broker, meter, pool):
    for name, send in HEAVY_REQUESTS.items():
        send(daemon, broker, pool)
        yield from past_limits(name, report(name, meter))


def full_of_content(daemon, meter):
    """9.7 MB of animation, of the 10 MB that may be kept, under the layer that gets the uploads."""
    for number in range(2):
        frames = noise(4_350, 8, 32, 4, seed=number)
        daemon.put(f"/v1/frame?layer=kept{number}&priority=-1", animated(frames, "PNG"))
    yield from past_limits("the content", report("9.7 MB of content kept", meter))


def full_library(daemon, meter):
    """Nearly the 1 MB of icons and the 1.5 MB of presets that may be stored."""
    for number in range(64):
        daemon.put(f"/v1/icons/i{number}", animated(noise(45, 8, 8, 4, seed=number), "PNG"))
    daemon.put("/v1/frame", animated(noise(1_325, 8, 32, 4, seed=9), "PNG"))
    daemon.put("/v1/presets/large", b"")
    daemon.put("/v1/text", {"text": "Hi"})
    yield from past_limits("the library", report("2.3 MB of icons and presets", meter))


def past_limits(name, used):
    if used.now_mb >= REST_MB:
        yield f"After {name} it rests at {used.now_mb:.0f} MB; the limit is {REST_MB}."
    if used.peak_mb >= WORST_MB:
        yield f"With {name} it reached {used.peak_mb:.0f} MB; the limit is {WORST_MB}."
    if used.all_peak_mb >= WITH_DECODER_MB:
        yield (
            f"With {name} it and its decoder reached {used.all_peak_mb:.0f} MB; the limit is "
            f"{WITH_DECODER_MB}."
        )


def steps_beside(daemon, pool, senders, work):
    """Time a scroll's steps beside so many threads. `work` runs until its event is set."""
    done = threading.Event()
    running = [pool.submit(work, done) for _ in range(senders)]
    try:
        steps = steps_ms(daemon, SCROLL_S)
    finally:
        done.set()
    return steps, [each.result() for each in running]


def stutter(daemon, pool):
    # Decoding this kind of JPEG is a loop in Python, the worst neighbour for another thread.
    data = LARGEST["progressive JPEG"]().ljust(2 << 20, b"\0")

    def keep_decoding(done):
        while not done.is_set():
            upload(daemon.url, "whole", data)

    calm = steps_ms(daemon, SCROLL_S)
    busy = {"a busy decoder": steps_beside(daemon, pool, 2, keep_decoding)[0]}
    for values in (20, 200):
        daemon.reset()
        add_pages(daemon, values)
        steps, [rate] = steps_beside(daemon, pool, 1, partial(feed, daemon.url, values))
        busy[f"{rate:.0f} updates/s of {values} values"] = steps

    print(f"\n{f'A step of {STEP_MS:g} ms, beside':32}{'median':>9}{'99 %':>9}{'longest':>9}")
    for name, steps in ({"nothing": calm} | busy).items():
        print(f"{name:32}" + "".join(f"{ms:9.1f}" for ms in np.percentile(steps, (50, 99, 100))))
        if np.percentile(steps, 99) > np.percentile(calm, 99) + STEP_MS / 2:
            yield f"Scrolling text stutters beside {name}."


def main():
    columns = ("MB", "peak", "all MB", "all peak", "threads", "files")
    print(f"{'':32}" + "".join(f"{name:>9}" for name in columns))
    tables = {"panel": {"color": "rgb"}, "images": {"memory_mb": default_memory_mb(MACHINE_BYTES)}}
    with (
        tempfile.TemporaryDirectory() as folder,
        Broker(Path(folder, "broker")) as broker,
        Daemon(Path(folder), mqtt=broker.table("soak"), **tables) as daemon,
        ThreadPoolExecutor(CLIENTS) as pool,
    ):
        with Meter(daemon) as meter:
            faults = [*past_limits("the start", report("started", meter))]
            faults += soak(daemon, meter, pool)
            faults += full_library(daemon, meter)
            faults += full_of_content(daemon, meter)
            faults += heavy_requests(daemon, broker, meter, pool)
            faults += largest_uploads(daemon, meter, pool)
        daemon.reset()
        faults += stutter(daemon, pool)
        if daemon.status()["loop"]["restarts"] or "Traceback" in daemon.log:
            faults.append(f"The daemon had trouble:\n{daemon.log}")
    print("\n".join(faults) or "Level, and within the limits.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())

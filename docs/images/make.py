"""Make web.png and panel.gif from a simulated panel's light: `python docs/images/make.py`.

It needs the `dev` extra and Chromium.
"""

import base64
import io
import shlex
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "tests" / "support"))

from daemons import Daemon, eventually  # noqa: E402
from peers.browser import chromium, press, visit  # noqa: E402

PANEL = {"width": 32, "height": 8, "scan": 8, "color": "rgb"}
# The README's own, each with the seconds for which it stands in the animation.
COMMANDS = {
    "clock": 2,
    'page weather --icon rain "12°C" --lifetime 1h': 2.5,
    'notify --icon bell --wake "Door"': 2,
}
GIF_PITCH_PX = 18
GIF_COLORS = 192

# The page's own painter draws the animation's frames.
PAINT = """async ([light, panel, pitch]) => {
    const { panelPainter } = await import("/web/common/leds.js");
    const canvas = document.createElement("canvas");
    const bytes = Uint8Array.from(atob(light), (character) => character.charCodeAt(0));
    panelPainter(canvas, panel, pitch)(await createImageBitmap(new Blob([bytes])));
    return canvas.toDataURL().split(",")[1];
}"""


def run(daemon, command):
    done = daemon.cli(*shlex.split(command))
    assert done.returncode == 0, done.stderr


def light_after(daemon, command):
    """As a base64 PNG, once the LEDs show what the command asked for."""
    run(daemon, command)
    if command.startswith("page"):
        eventually(lambda: daemon.status()["page"] == command.split()[1], 20)
    time.sleep(0.7)
    return base64.b64encode(daemon.http.get("/v1/light").content).decode()


def make_animation(daemon, browser):
    lights = [light_after(daemon, command) for command in COMMANDS]
    with visit(browser, daemon, "/docs") as page:
        painted = [page.evaluate(PAINT, [light, PANEL, GIF_PITCH_PX]) for light in lights]
    frames = [Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB") for png in painted]
    palette = Image.fromarray(np.vstack(frames)).quantize(
        GIF_COLORS, Image.Quantize.MAXCOVERAGE, kmeans=2
    )
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations_ms = [1000 * seconds for seconds in COMMANDS.values()]
    first.save(HERE / "panel.gif", save_all=True, append_images=rest, duration=durations_ms, loop=0)


def make_screenshot(daemon, browser):
    run(daemon, "dismiss")
    run(daemon, 'page bus --icon bus "4 min"')
    daemon.put("/v1/presets/morning", b"")
    daemon.put("/v1/pages", {"hold": True})
    window = {"viewport": {"width": 1180, "height": 970}, "color_scheme": "dark"}
    with visit(browser, daemon, locale="en-GB", **window) as page:
        page.locator("#effects label").first.wait_for(state="attached")
        page.get_by_role("button", name="Turn to weather").click()
        press(page, "Icon")
        press(page, "bell")
        page.get_by_role("textbox", name="Text", exact=True).fill("Door")
        page.get_by_text("Style", exact=True).click()
        page.get_by_role("heading", name="tlcmatrix").click()
        page.wait_for_timeout(2000)
        page.screenshot(path=HERE / "web.png")


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Daemon(Path(folder), panel=PANEL) as daemon,
        chromium() as browser,
    ):
        make_animation(daemon, browser)
        make_screenshot(daemon, browser)


if __name__ == "__main__":
    main()

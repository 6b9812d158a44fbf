"""How evenly text scrolls, as seen by reading the picture again and again."""

import time

import numpy as np

SPEED_PX_PER_S = 25
STEP_MS = 1000 / SPEED_PX_PER_S


def steps_ms(daemon, seconds):
    """How long each picture stayed. The text is on a layer that covers the others."""
    text = {"text": "stutter" * 1000, "speed": SPEED_PX_PER_S, "background": "black"}
    daemon.put("/v1/text", text | {"layer": "scroll", "priority": 9, "scroll": "left"})
    time.sleep(2)  # a scroll may begin with a rest
    changes_s, last, end_s = [], None, time.monotonic() + seconds
    while time.monotonic() < end_s:
        if (picture := daemon.http.get("/v1/frame").content) != last:
            changes_s.append(time.monotonic())
        last = picture
        time.sleep(0.003)
    daemon.http.delete("/v1/layers/scroll").raise_for_status()
    return np.diff([*changes_s[1:], end_s]) * 1000

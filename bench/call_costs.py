"""Runs in the emulated Pi: prints what each part of a refresh takes, in ns, as JSON."""

import json
import sys
import time
from pathlib import Path

from tlcmatrix.config.chain import chip_count
from tlcmatrix.config.loading.load import load_settings
from tlcmatrix.daemon.buses.chain import open_chain
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.loop.calibrate import calibrate
from tlcmatrix.daemon.loop.priority import sharpen_sleep


def quickest_ns(action):
    """The least of many calls, which leaves interrupts out."""
    times_ns = []
    for _ in range(200):
        start_ns = time.monotonic_ns()
        action()
        times_ns.append(time.monotonic_ns() - start_ns)
    return min(times_ns)


settings = load_settings(Path(sys.argv[1]))
wiring = Wiring.of(settings, chip_count(settings))
sharpen_sleep()
with open_chain(wiring) as chain:
    harness_ns = quickest_ns(int)
    shift = chain.shifter(memoryview(bytearray(wiring.dark_bytes)))
    timing = calibrate(chain)
    steps = timing.plan(wiring).steps
    costs_ns = {
        "a pin write": quickest_ns(chain.selectors[0]) - harness_ns,
        "a shift": quickest_ns(shift) - harness_ns,
        "a step": timing.costs.busy_step_ns,
        "a refresh": wiring.scan * timing.costs.busy_ns(steps),
    }
print(json.dumps(costs_ns))

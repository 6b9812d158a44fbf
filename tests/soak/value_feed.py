"""A steady feed of values, for 32 pages that show them."""

import time

import httpx

PAGES = 32
UPDATES_PER_S = 100


def add_pages(daemon, values):
    """Make the pages, and so many values. Each page shows one of them."""
    for number in range(values):
        daemon.put(f"/v1/values/v{number}", {"value": 0})
    for number in range(PAGES):
        daemon.put(f"/v1/pages/p{number}", {"template": f"{number}: {{v{number % values}}}"})


def feed(url, values, done):
    """Update the values in turn until `done` is set. Returns the updates a second."""
    start_s = time.monotonic()
    sent = 0
    with httpx.Client(base_url=url, timeout=60, trust_env=False) as http:
        while not done.wait(max(0, start_s + sent / UPDATES_PER_S - time.monotonic())):
            http.put(f"/v1/values/v{sent % values}", json={"add": 1}).raise_for_status()
            sent += 1
    return sent / (time.monotonic() - start_s)

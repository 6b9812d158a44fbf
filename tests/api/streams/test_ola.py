"""The real OLA as the sender, across a cable of the test's own: by discovery and by multicast."""

import io
import re

import numpy as np
import pytest
from daemons import eventually
from needs import needs_command
from peers.island import two_machines
from peers.packets import noise, pieces
from PIL import Image

SIZE = (32, 16)
# Left on, these would look for devices.
OTHER_PLUGINS = """dummy espnet ftdidmx gpio karate kinet milinst nanoleaf opendmx openpixelcontrol
osc pathport renard sandnet shownet spi spidmx stageprofi uartdmx usbdmx usbserial"""


@pytest.mark.parametrize(
    ("table", "plugin", "device", "first"),
    [("artnet", "artnet", "Art-?Net", 16), ("sacn", "e131", r"E1\.31", 1)],
)
def test_ola_finds_the_panel_and_draws_on_it(tmp_path, table, plugin, device, first):
    olad, curl = needs_command("olad", "ola"), needs_command("curl", "curl")
    tables = {
        "panel": {"width": SIZE[0], "height": SIZE[1], "color": "rgb"},
        "http": {"port": 8080},
        table: {"host": "0.0.0.0", "first_universe": first, "timeout_s": 600},
    }
    for other in [*OTHER_PLUGINS.split(), "artnet", "e131"]:
        (tmp_path / f"ola-{other}.conf").write_text("enabled = false\n")
    (tmp_path / f"ola-{plugin}.conf").write_text("enabled = true\nsubnet = 1\n")

    def shows(picture):
        for universe, channels in reversed(list(enumerate(pieces(picture, 510), first))):
            desk.run("ola_set_dmx", "-u", universe, "-d", ",".join(map(str, channels)))
        file = io.BytesIO(sign.run(curl, "--noproxy", "*", "http://127.0.0.1:8080/v1/frame"))
        return np.array_equal(Image.open(file).convert("RGB"), picture)

    with two_machines() as (sign, desk):
        _, log = sign.start_daemon(tmp_path, **tables)
        health = [curl, "--noproxy", "*", "--fail", "http://127.0.0.1:8080/healthz"]
        eventually(lambda: sign.run(*health, check=False), 60)
        # It will not run as root.
        as_user = ["unshare", "--user", "--map-user=1000"]
        options = ["-c", tmp_path, "--no-http", "--no-register-with-dns-sd"]
        desk.start(*as_user, olad, *options, log=tmp_path / "ola.log")
        # Its tools would start a daemon of their own if they found none.
        eventually(lambda: desk.run("ss", "-Htln", "sport = 9010"))
        listing = desk.run("ola_dev_info").decode()
        number = re.search(rf"Device (\d+): {device}", listing)[1]
        for port in range(4):
            desk.run("ola_patch", "-d", number, "-p", port, "-u", first + port)
        for seed in range(3):
            assert eventually(lambda seed=seed: shows(noise(seed, *SIZE)))
    assert f"{table}:" not in log.read_text()

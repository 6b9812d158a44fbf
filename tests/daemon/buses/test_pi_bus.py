"""The real bus, as far as it can be checked with no Pi."""

import struct
import subprocess
import sys
import time

import numpy as np
import pytest
from daemons import Daemon, eventually, png, run_cli
from devices import Devices
from needs import needs_command, needs_file

from tlcmatrix.daemon.buses import pin_handle, spi
from tlcmatrix.daemon.buses.device_faults import spi_fault
from tlcmatrix.daemon.panel.sim_light import duty_of

PICTURE = (np.random.default_rng(0).random((8, 32)) < 0.4) * 255
LAYOUT = """
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
int main(void) {
  unsigned long long codes[] = {SPI_IOC_MESSAGE(1), GPIO_V2_LINE_SET_VALUES_IOCTL};
  struct gpio_v2_line_values values = {.bits = 1, .mask = 2};
  struct spi_ioc_transfer transfer = {.tx_buf = 1, .rx_buf = 2, .len = 3, .speed_hz = 4,
                                      .delay_usecs = 5, .bits_per_word = 6, .cs_change = 7};
  fwrite(codes, sizeof codes, 1, stdout);
  fwrite(&values, sizeof values, 1, stdout);
  fwrite(&transfer, sizeof transfer, 1, stdout);
}
"""
ON_MOCK_PINS = """
from gpiozero import Device
from gpiozero.pins.mock import MockFactory, MockPin
import sitecustomize

class Recorded(MockPin):
    def _change_state(self, value):
        sitecustomize._record("pins", [[int(self.info.name[4:]), bool(value)]])
        return super()._change_state(value)

    def _set_function(self, value):
        super()._set_function(value)
        if value == "output":
            self._change_state(False)  # as lgpio does

    def close(self):
        pass

Device.pin_factory = MockFactory(pin_class=Recorded)
"""


@pytest.fixture
def devices(tmp_path):
    return Devices(tmp_path / "dev")


def lit_outputs(devices, daemon):
    """Once every row has had its turn, since now."""
    since_ns = time.monotonic_ns()

    def whole_refresh():
        board = devices.board(daemon.config, since_ns)
        return len({row for row, _ in board.lit_ns}) == 8 and board

    board = eventually(whole_refresh)
    return duty_of(board.lit_ns, board.wiring) > 0, set(board.faults)


def test_the_ioctls_match_the_kernels_headers(tmp_path):
    needs_file("/usr/include/linux/gpio.h", "linux-libc-dev")
    compiler = [needs_command("cc", "gcc"), "-xc", "-", "-o", tmp_path / "layout"]
    subprocess.run(compiler, input=LAYOUT.encode(), check=True)
    ours = struct.pack("=QQQQ", spi._ONE_MESSAGE, pin_handle._SET_VALUES, 1, 2)
    assert subprocess.check_output([tmp_path / "layout"]) == ours + spi._TRANSFER.pack(*range(1, 8))


@pytest.mark.parametrize(("chip", "latch"), [("TLC59281", "CE0"), ("TLC59282", 25)])
def test_blank_is_high_first_and_then_the_picture_lights(tmp_path, devices, chip, latch):
    tables = devices.tables(latch=latch)
    tables["chain"]["chip"] = chip
    with Daemon(tmp_path, devices.env, **tables) as daemon:
        _, _, kind, levels = devices.events()[0]
        assert (kind, levels[0]) == ("pins", [5, True])
        assert not devices.board(daemon.config).lit_ns
        daemon.put("/v1/frame", png(PICTURE))
        lit, faults = lit_outputs(devices, daemon)
        assert (lit == (PICTURE > 0)).all()
        assert faults <= {"one row of a scanned panel stayed lit"}  # a busy machine may stall it
    board = devices.board(daemon.config)
    assert (board.is_lit, board.latched) == (False, 0)


@pytest.mark.parametrize("latch", ["CE0", 25])
def test_gpiozero_shows_the_picture_with_no_flash_as_it_claims_blank(tmp_path, devices, latch):
    # The loop's process gets gpiozero's mock pins as Python starts, as it gets the devices.
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "usercustomize.py").write_text(ON_MOCK_PINS)
    stand_ins = devices.env["PYTHONPATH"]
    (tmp_path / "site" / "sitecustomize.py").write_text(
        f"import sys\nsys.path.append({stand_ins!r})\n"
        f"exec(open({stand_ins + '/sitecustomize.py'!r}).read())\nimport usercustomize\n"
    )
    env = devices.env | {"PYTHONPATH": str(tmp_path / "site")}
    with Daemon(tmp_path, env, **devices.tables(gpio="gpiozero", latch=latch)) as daemon:
        assert [[5, False]] in [event[3] for event in devices.events()]
        assert not devices.board(daemon.config).lit_ns
        daemon.put("/v1/frame", png(PICTURE))
        assert (lit_outputs(devices, daemon)[0] == (PICTURE > 0)).all()
    assert not devices.board(daemon.config).is_lit


@pytest.mark.parametrize("number", [0, 4, 15])
def test_the_headers_gpio_chip_is_found_by_its_label(devices, number):
    for other in (0, 1, 4, 10, 15):
        label = "pinctrl-rp1" if other == number else "gpio-brcmstb"
        (devices.folder / f"gpiochip{other}").write_text(label)
    script = (
        "import sys, pathlib, tlcmatrix.daemon.buses.gpiod_pins as pins;"
        "print(pins.find_chip('auto', pathlib.Path(sys.argv[1])))"
    )
    found = subprocess.check_output([sys.executable, "-c", script, devices.folder], env=devices.env)
    assert found.decode().strip() == str(devices.folder / f"gpiochip{number}")


def refusal(tmp_path, env, **tables):
    done = run_cli("run", "--config", Daemon(tmp_path, **tables).config, env=env)
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1
    return done.stderr


def test_a_missing_spi_device_is_named_with_its_fix(tmp_path, devices):
    devices.spi.unlink()
    message = refusal(tmp_path, {}, **devices.tables())
    assert f"{devices.spi} does not exist" in message
    assert "raspi-config" in message


def test_a_device_that_is_no_gpio_chip_is_named(tmp_path, devices):
    assert f"{devices.gpiochip} is no usable GPIO chip" in refusal(tmp_path, {}, **devices.tables())


def test_an_unreadable_spi_device_names_the_group():
    message = str(spi_fault("/dev/spidev0.0", PermissionError(13, "Permission denied")))
    assert "/dev/spidev0.0" in message
    assert "group spi" in message


def test_a_pin_that_another_program_holds_is_named_with_its_holder(tmp_path, devices):
    devices.gpiochip.write_text("pinctrl-bcm2711\n23 fan\n")
    assert "GPIO23 is held by fan" in refusal(tmp_path, devices.env, **devices.tables())


def test_a_chain_longer_than_one_message_is_refused_before_a_pin_is_touched(tmp_path, devices):
    panel = {"width": 1024, "height": 33, "scan": 1}
    message = refusal(tmp_path, devices.env, panel=panel, **devices.tables())
    assert "4224 bytes" in message  # 1024 * 33 outputs, 8 to a byte
    assert "spidev.bufsiz=8192" in message
    assert not devices.events()

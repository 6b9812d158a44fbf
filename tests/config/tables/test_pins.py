import pytest
from gpiozero.pins.pi import PiBoardInfo
from made_files.pi_trees import be_a_pi

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.config.tables.pins import header_pin, to_gpio

PI_4 = 0xC03111


def test_every_name_that_gpiozero_gives_a_header_pin_means_the_same_here():
    pins = PiBoardInfo.from_revision(PI_4).headers["J8"].pins.values()
    gpios = {int(pin.name[4:]): pin for pin in pins if pin.name.startswith("GPIO")}
    assert sorted(gpios) == list(range(28))
    for gpio, pin in gpios.items():
        assert {to_gpio(name) for name in pin.names} == {gpio}
        assert header_pin(gpio) == pin.number


@pytest.mark.parametrize("name", ["BOARD1", "BOARD41", "WPI17", "D5", "", -1, 5.5, True, 2000, [5]])
def test_what_names_no_gpio_is_refused(name):
    with pytest.raises(ValueError, match="Use a"):
        to_gpio(name)


def test_another_boards_line_has_no_header_pin():
    assert header_pin(198) is None


@pytest.mark.parametrize(("number", "port"), [(4, "/dev/ttyAMA3"), (5, "/dev/ttyAMA2")])
def test_no_table_may_take_the_pin_that_is_blank_on_this_model(tmp_path, monkeypatch, number, port):
    be_a_pi(number, tmp_path, monkeypatch)
    tables = {"bus": {"blank": "TXD", "uart": port}, "rows": {"pins": [4, 23, 24]}}
    with pytest.raises(UserError, match=f"GPIO4, which {port} owns as TXD"):
        parse_settings(tables, tmp_path)


@pytest.mark.parametrize(
    ("number", "device", "miso_pin"),  # from the BCM2711's and the RP1's tables of functions
    [(4, "spidev3.0", 1), (4, "spidev4.0", 5), (5, "spidev2.0", 1), (5, "spidev3.0", 5)],
)
def test_spi_owns_the_pins_of_this_model(tmp_path, monkeypatch, number, device, miso_pin):
    be_a_pi(number, tmp_path, monkeypatch)
    with pytest.raises(UserError, match=f"GPIO{miso_pin}, which SPI owns as MISO"):
        parse_settings({"bus": {"spi": f"/dev/{device}", "blank": miso_pin}}, tmp_path)
    free_pin = {1: 5, 5: 1}[miso_pin]
    parse_settings({"bus": {"spi": f"/dev/{device}", "blank": free_pin}}, tmp_path)

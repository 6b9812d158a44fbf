"""The highest refresh rate against bits and chain length, on the simulator, as an SVG."""

import math
from pathlib import Path

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.buses.chain import open_chain
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.loop.calibrate import calibrate

_COLORS = {2: "#0072b2", 8: "#009e73", 24: "#d55e00", 64: "#9b4f96"}
_TICKS_HZ = (100, 200, 500, 1000, 2000, 5000)
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 540, 44, 320


def highest_hz(chips: int, bits: int) -> float:
    tables = {"panel": {"width": 16 * chips}, "refresh": {"bits": bits, "hz": 20_000}}
    wiring = Wiring.of(parse_settings(tables, Path()), chips)
    with open_chain(wiring) as chain:
        return calibrate(chain).reachable_hz(wiring)


def _x(bits: int) -> float:
    return _LEFT + (_RIGHT - _LEFT) * (bits - 1) / 11


def _y(hz: float) -> float:
    return _BOTTOM - (_BOTTOM - _TOP) * math.log(hz / 80) / math.log(5000 / 80)


def _text(x: float, y: float, words: object, anchor: str = "middle", color: str = "#333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{color}">{words}</text>'


def draw(path: Path) -> None:
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 620 370" font-size="13" '
        'font-family="sans-serif"><rect width="620" height="370" fill="#fff"/>',
        _text(310, 24, "Highest refresh rate in Hz: 1/8 scan, 16 MHz, LAT on CE0, simulated"),
        _text(302, 360, "refresh.bits"),
        *(_text(_x(bits), _BOTTOM + 18, bits) for bits in range(1, 13)),
    ]
    for hz in _TICKS_HZ:
        parts.append(f'<path d="M{_LEFT} {_y(hz):.0f}H{_RIGHT}" stroke="#ddd"/>')
        parts.append(_text(_LEFT - 8, _y(hz) + 4, hz, "end"))
    for chips, color in _COLORS.items():
        rates_hz = {bits: highest_hz(chips, bits) for bits in range(1, 13)}
        points = " ".join(f"{_x(bits):.0f},{_y(hz):.1f}" for bits, hz in rates_hz.items())
        parts.append(f'<polyline points="{points}" fill="none" stroke="{color}" stroke-width="2"/>')
        parts.append(_text(_RIGHT + 8, _y(rates_hz[12]) + 4, f"{chips} chips", "start", color))
    path.write_text("\n".join([*parts, "</svg>\n"]))

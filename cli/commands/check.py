"""Check the settings and this machine, and list the pins, the currents and the refresh rate.

The panel stays dark. A running daemon is not disturbed.

examples:
  tlcmatrix check
  tlcmatrix check --config sign.toml --loopback
  tlcmatrix check --report
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path

from ...config.chain import chip_count
from ...config.errors import UserError, all_faults
from ...config.files.locate import empty_settings, find_settings, overlooked_settings
from ...config.loading.load import load_settings
from ...config.loading.warnings import settings_warnings
from ...config.settings import Settings
from ...daemon.buses.bus import Bus
from ...daemon.buses.chain import open_chain
from ...daemon.buses.device_faults import device_fault
from ...daemon.buses.wiring import Wiring
from ...daemon.panel.player import Player
from ...daemon.panel.players import player_for
from ...frames.fonts.font_choice import find_font
from ...frames.fonts.remedies import EXTRA
from ...frames.layout.dates import find_locale
from ..bringup.host import Host, examined_host
from ..bringup.loopback import chain_length_bytes, fastest_clean_hz
from ..bringup.machine import boot_lines, machine_lines, settings_lines
from ..bringup.report import current_lines, heat_warnings, pin_lines
from ..client import Client
from ..config_flag import add_config


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    parser.add_argument(
        "--loopback",
        action="store_true",
        help="count the chips and find the fastest clean clock. First wire the last SOUT to MISO, "
        "through a divider if VCC is above 3.3 V",
    )
    parser.add_argument(
        "--report",
        action="store_true",
        help="add the machine, its boot settings, the costs and the settings, with no secret, "
        "ready to paste",
    )


def run(arguments: Namespace) -> int:
    if not arguments.report:
        _check(arguments)
        return 0
    print("```text", end="")
    _print_section("Machine", machine_lines())
    _print_section("Boot settings", boot_lines())
    print()
    try:
        _check(arguments)
    except UserError as error:
        # A fault is part of the report.
        print(f"\n{error}\n```")
        return 1
    print("```")
    return 0


def _check(arguments: Namespace) -> None:
    path = find_settings(arguments.config)
    settings = load_settings(path)
    wiring = Wiring.of(settings, chip_count(settings))
    width, height = settings.panel_size
    size = f"{settings.digits.count} digits," if settings.digits else f"{width} x {height}"
    print(
        f"{path or 'No settings file'}: {size} {settings.panel.color}, "
        f"{wiring.chips} x {settings.chain.chip}, scan {wiring.scan}, "
        + ("simulated" if wiring.is_simulated else f"on {wiring.device}")
    )
    if arguments.report:
        _print_section("Settings", settings_lines(settings))
    _print_section("Wires", pin_lines(settings, arguments.loopback))
    _print_section("Currents, calculated", current_lines(settings))
    faults = [*_file_faults(settings), *_try_bus(settings, wiring, arguments)]
    if arguments.report:
        _print_section("The running daemon", _daemon_lines(arguments.config))
    _print_section("Warnings", [*settings_warnings(settings), *heat_warnings(settings)])
    overlooked = overlooked_settings(arguments.config)
    if faults:
        _print_section("Note", filter(None, [overlooked]))
        raise all_faults(faults, "to mend")
    if overlooked:
        print(f"\nThat was {path or 'the default simulator'}. {overlooked}")
    else:
        print(f"\n{empty_settings(path) or 'No faults.'}")


def _daemon_lines(config: Path | None) -> list[str]:
    """Return the running daemon's figures for a report.

    Neither what it shows nor its address is for others to read.
    """
    try:
        with Client(config=config) as client:
            status = client.status()
    except UserError:
        return ["none answers. Start it, and show `tlcmatrix pattern ramp`, for a measured rate"]
    figures = {"uptime_s": status["uptime_s"], **status["loop"]}
    return [f"{name}: {value}" for name, value in figures.items()]


def _print_section(title: str, lines: Iterable[str]) -> None:
    if text := "".join(f"\n  {line}" for line in lines):
        print(f"\n{title}{text}", flush=True)


def _file_faults(settings: Settings) -> Iterator[str]:
    for name in settings.fonts.fallback:
        try:
            find_font(name, settings)
        except UserError as error:
            yield f"fonts.fallback: {error}"
    try:
        find_locale(settings.clock.locale or "C")
    except UserError as error:
        yield f"clock.locale: {error}"
    except ImportError:
        yield f"clock.locale has no effect, and the names are English. {EXTRA}"
    try:
        settings.http.secret()
    except UserError as error:
        yield f"http.token_file: {error}" if settings.http.token_file else str(error)
    for key, sender in settings.buttons.senders().items() if settings.buttons else ():
        from ...api.actions.table import find_action

        try:
            for command in filter(None, (sender.command, sender.long_command)):
                find_action(command)
        except UserError as error:
            yield f"{key}: {error}"
    for read in (settings.mqtt.secret, settings.mqtt.tls_context) if settings.mqtt else ():
        try:
            read()
        except UserError as error:
            yield str(error)


def _try_bus(settings: Settings, wiring: Wiring, arguments: Namespace) -> list[str]:
    """Prints what it finds, and returns the faults."""
    is_real = not wiring.is_simulated
    loopback = arguments.loopback
    player = player_for(wiring)
    is_measured = False
    with examined_host(settings, wiring) if is_real else nullcontext(Host([], None)) as host:
        faults = host.faults
        if loopback and wiring.pio:
            faults.append('--loopback needs SPI. Run it once with bus.backend = "pi".')
        elif loopback and host.busy:
            faults.append(f"--loopback needs the bus. {host.busy}")
        if not (faults or host.busy):
            try:
                player.measure()
                is_measured = is_real
                if loopback:
                    with open_chain(wiring) as chain:
                        faults += loopback_faults(chain.bus, wiring)
            except UserError as error:
                faults.append(str(error))
            except OSError as error:
                faults.append(str(device_fault(wiring, error)))
    if not is_measured:
        player.estimate()
    lines = list(_rate_lines(player))
    if arguments.report:
        lines.append(", ".join(f"{name}_ns {cost}" for name, cost in player.costs_ns.items()))
    if host.busy:
        lines.append("A running tlcmatrix has the bus. `tlcmatrix status` gives its measured rate.")
    how = "timed on this bus" if is_measured else "estimated on the simulator"
    _print_section(f"Refresh, {'calculated for the PIO' if wiring.pio else how}", lines)
    return faults


def _rate_lines(player: Player) -> Iterator[str]:
    wiring = player.wiring
    yield f"about {player.reachable_hz:.0f} Hz is within reach at {wiring.planes} bits"
    if player.reachable_hz < wiring.hz:
        yield (
            f"refresh.hz = {wiring.hz:g} is not, for pictures with grey levels. "
            "Lower refresh.bits or refresh.hz, or raise bus.speed_hz."
        )
    else:
        yield f"at {wiring.hz:g} Hz, white is lit for {player.lit_share:.0%} of its row's time"


def loopback_faults(bus: Bus, wiring: Wiring) -> list[str]:
    """Prints what it finds."""
    length_bytes = chain_length_bytes(bus)
    clean_hz = fastest_clean_hz(bus, length_bytes, wiring.speed_hz)
    chips = (length_bytes - wiring.row_register_bytes) / 2
    _print_section(
        "Loopback" + (", on the simulator" if wiring.is_simulated else ""),
        [
            f"chips: {chips:g}, in a chain of {8 * length_bytes} bits",
            f"fastest clean clock: {clean_hz / 1e6:g} MHz",
        ],
    )
    faults = []
    if length_bytes != wiring.chain_bytes:
        faults.append(
            f"The chain has {8 * length_bytes} bits, but the settings make it "
            f"{8 * wiring.chain_bytes}. A chip has 16, and a 74HC595 has 8. Correct the panel's "
            "size, panel.scan, chain.chips or rows.register_bytes, or take MISO from the very end."
        )
    if not clean_hz:
        faults.append("Bits are lost even at the slowest clock. Check ground, VCC and the joints.")
    elif clean_hz < wiring.speed_hz:
        faults.append(
            f"Bits are lost at bus.speed_hz = {wiring.speed_hz:_}. Use {clean_hz:_} or less, "
            "or shorten the wires."
        )
    return faults

"""Finds out whether BLANK darkens the panel. Every limit on current rests on that."""

from ...config.chain import chip_count
from ...config.errors import UserError
from ...config.settings import Settings
from ...daemon.buses.device_faults import device_fault
from ...daemon.buses.lock import lock_bus
from ...daemon.buses.wiring import Wiring
from ...daemon.panel.players import player_for
from .prompt import ask, yes_or_no

_NO_LIMIT = "No brightness and no limit on current can hold on this board"


def with_working_blank(settings: Settings, sim_board: Wiring | None) -> Settings:
    """Return the settings with BLANK's true polarity. Raises `UserError` if it has no effect."""
    print("First, BLANK. Watch the panel for three seconds: it should stay dark.")
    if not _has_flashed(settings, sim_board):
        return settings
    bus = settings.bus
    if bus.uart_port:
        raise UserError(
            f"BLANK does not darken the panel. {_NO_LIMIT} until it does. Wire it to the transmit "
            f"pin of {bus.uart_port}. Behind an inverter, it needs a GPIO instead."
        )
    print("So BLANK does not darken it. Now with the other level on its pin: watch again.")
    flipped_bus = bus.model_copy(update={"blank_inverted": not bus.blank_inverted})
    flipped = settings.model_copy(update={"bus": flipped_bus})
    if _has_flashed(flipped, sim_board):
        raise UserError(
            f"BLANK has no effect: it is tied to ground, or is not on GPIO{bus.blank}. "
            f"{_NO_LIMIT}, and a lit LED takes its whole peak current. Wire BLANK of every chip to "
            "that pin, or correct bus.blank."
        )
    print(f"BLANK is {'inverted' if flipped_bus.blank_inverted else 'not inverted'}.")
    return flipped


def _has_flashed(settings: Settings, sim_board: Wiring | None) -> bool:
    wiring = Wiring.of(settings, chip_count(settings))
    while True:
        seen = _flash(wiring, sim_board)
        if seen is not None:
            print(f"The simulated panel {'flashes' if seen else 'stays dark'}.")
        answer = ask("Did any LED flash? Type r to see it again, or y or n", _yes_no_or_again)
        if answer is not None:
            return answer


def _flash(wiring: Wiring, sim_board: Wiring | None) -> bool | None:
    player = player_for(wiring, sim_board)
    if wiring.is_simulated:
        return player.flash_behind_blank()
    try:
        with lock_bus(wiring):
            return player.flash_behind_blank()
    except OSError as error:
        raise device_fault(wiring, error) from None


def _yes_no_or_again(text: str) -> bool | None:
    return None if text.lower() == "r" else yes_or_no(text)

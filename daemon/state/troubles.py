"""What is wrong with the sign's content and its time, for the register of problems."""

from ...config.errors import UserError
from ...frames.scene.expiry import is_stale
from ...frames.scene.pieces import Parked, pieces_of
from ...frames.scene.sign import Sign
from ...frames.times.zone import is_clock_set, time_zone

CLOCK_NOT_SET = (
    "The time is not set, so clocks show dashes and the schedule waits. Connect the Pi to a "
    "network, or use `sudo timedatectl set-time`."
)


def troubles_of(sign: Sign) -> dict[str, str]:
    """Return a text for each, by a name."""
    now = sign.derived_at
    troubles = {}
    if not is_clock_set(now.unix_s):
        troubles["time"] = CLOCK_NOT_SET
    for piece in pieces_of(sign.asked):
        outcome = sign.outcomes[piece.key]
        if isinstance(outcome, Parked):
            troubles[piece.title] = f"The {piece.title} is parked. {outcome.reason}"
    for layer in sign.asked.layers.values():
        for page in layer.pages:
            if is_stale(page, now) and not page.spec.stale_content:
                text = f"The page {page.name} is stale. Check its sender, or remove it."
                troubles[f"stale {page.name}"] = text
    for name in sign.asked.values.keys() - sign.canvas.values.keys():
        troubles[f"value {name}"] = f"The value {name} is stale. Check its sender, or remove it."
    if zone := sign.asked.schedule.zone:
        try:
            time_zone(zone)
        except UserError as error:
            troubles["zone"] = f"The schedule goes by the system's time zone. {error}"
    return troubles

"""The layout of a program: all that the loop needs to show one picture.

For each row and plane comes the share of the row's slot that it is lit, as a double; 0 leaves it
out. Then, in the same order, come the bytes to send. The planes run from the highest down.
"""

from array import array
from collections.abc import Sequence

from ..buses.wiring import Wiring

_SHARE_BYTES = 8


def shares_size(wiring: Wiring) -> int:
    return wiring.scan * wiring.planes * _SHARE_BYTES


def program_size(wiring: Wiring) -> int:
    return shares_size(wiring) + wiring.scan * wiring.planes * wiring.chain_bytes


def empty_program(wiring: Wiring, row_shares: Sequence[float] = ()) -> bytes:
    """Make a program with no output on. Each row's planes take the given shares, if any."""
    shares = array("d", [*row_shares, *[0.0] * (wiring.planes - len(row_shares))])
    return shares.tobytes() * wiring.scan + wiring.dark_bytes * (wiring.scan * wiring.planes)

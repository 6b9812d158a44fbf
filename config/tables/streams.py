"""The settings tables of the pixel streams."""

from ipaddress import ip_network
from typing import Annotated

from pydantic import AfterValidator, Field

from ..access import DEFAULT_HOST, bare_host
from ..model import Model, Number, Whole

LAST_SACN_UNIVERSE = 63999
LAST_ARTNET_UNIVERSE = 32767
UNIVERSE_CHANNELS = 512


def _network(text: str) -> str:
    try:
        return str(ip_network(text.strip(), strict=False))
    except ValueError:
        raise ValueError(
            'is not an address. Use one such as "192.168.1.20", or a network: "192.168.1.0/24"'
        ) from None


_Network = Annotated[str, AfterValidator(_network)]
_Port = Annotated[Whole, Field(ge=1, le=65535)]
_Timeout = Annotated[Number, Field(ge=0.1)]


class StreamSettings(Model):
    host: Annotated[str, AfterValidator(bare_host)] = Field(DEFAULT_HOST, min_length=1)
    port: _Port
    # An empty list is refused, because it could mean everyone or no one.
    allowed_senders: tuple[_Network, ...] | None = Field(None, min_length=1)
    timeout_s: _Timeout = 2.5


class PiecesSettings(StreamSettings):
    # Longer than the gaps in a burst of packets, and shorter than those between 60 bursts a second.
    frame_gap_s: Number = Field(0.01, ge=0.001, le=1)


class DdpSettings(PiecesSettings):
    port: _Port = 4048
    start_channel: Whole = Field(1, ge=1, le=2**32)


class UniverseSettings(PiecesSettings):
    first_universe: Whole
    channels_per_universe: Whole = Field(510, ge=1, le=UNIVERSE_CHANNELS)


class SacnSettings(UniverseSettings):
    port: _Port = 5568
    first_universe: Whole = Field(1, ge=1, le=LAST_SACN_UNIVERSE)


class ArtnetSettings(UniverseSettings):
    port: _Port = 6454
    first_universe: Whole = Field(0, ge=0, le=LAST_ARTNET_UNIVERSE)


class FlaschenTaschenSettings(StreamSettings):
    port: _Port = 1337
    timeout_s: _Timeout = 15
    keep_background: bool = False

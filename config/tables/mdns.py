"""The settings table of the mDNS announcement."""

import unicodedata
from ipaddress import IPv4Address

from pydantic import field_validator

from ..model import Model

# A DNS label holds 63 bytes, and a name that is taken gets a number added.
MAX_NAME_BYTES = 56


class MdnsSettings(Model):
    enabled: bool = True
    name: str | None = None
    interfaces: tuple[str, ...] = ()

    @field_validator("name")
    @classmethod
    def _is_one_label(cls, name: str) -> str:
        name = name.strip()
        if unseen := next((each for each in name if not each.isprintable()), None):
            what = unicodedata.name(unseen, "control character").lower()
            raise ValueError(f"holds an invisible {what} (U+{ord(unseen):04X}). Type it again")
        if "." in name or not 0 < len(name.encode()) <= MAX_NAME_BYTES:
            raise ValueError(
                f'must be 1 to {MAX_NAME_BYTES} bytes with no dot. Use a name such as "Hall sign"'
            )
        return name

    @field_validator("interfaces")
    @classmethod
    def _are_addresses(cls, addresses: tuple[str, ...]) -> tuple[str, ...]:
        try:
            return tuple(str(IPv4Address(address.strip())) for address in addresses)
        except ValueError:
            raise ValueError(
                'must list this machine\'s IPv4 addresses, such as ["192.168.1.20"]'
            ) from None

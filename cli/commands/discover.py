"""Find the panels that announce themselves on this network by mDNS.

examples:
  tlcmatrix discover
  tlcmatrix discover --interface 192.168.1.20 --json
"""

import json
import time
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from ...api.addresses import own_addresses
from ...api.mdns import NEEDS_EXTRA, SERVICE_TYPE
from ...config.errors import UserError

if TYPE_CHECKING:
    from zeroconf import ServiceInfo

# The question is asked again after a second, and an answer may be held back for another.
_LISTEN_S = 2.5
_DETAILS_TIMEOUT_MS = 1000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--interface",
        action="append",
        metavar="ADDRESS",
        help="ask only from this IPv4 address of this machine; it may be repeated",
    )
    parser.add_argument("--json", action="store_true", help="print a list for programs")


def _browse(chosen: list[str] | None) -> list["ServiceInfo"]:
    try:
        from zeroconf import IPVersion, ServiceBrowser, Zeroconf
    except ImportError:
        raise UserError(NEEDS_EXTRA) from None
    own = own_addresses()
    for address in chosen or ():
        if address not in own:
            raise UserError(f"{address} is not this machine's address. Use {' or '.join(own)}.")
    names: set[str] = set()
    with Zeroconf(interfaces=chosen or own, ip_version=IPVersion.V4Only) as zeroconf:
        with ServiceBrowser(zeroconf, SERVICE_TYPE, [lambda name, **_: names.add(name)]):
            time.sleep(_LISTEN_S)
        found = [
            zeroconf.get_service_info(SERVICE_TYPE, name, _DETAILS_TIMEOUT_MS) for name in names
        ]
    return [each for each in found if each and each.parsed_addresses(IPVersion.V4Only)]


def _described(service: "ServiceInfo") -> dict[str, Any]:
    facts = {
        key: (value or b"").decode(errors="replace") for key, value in service.properties.items()
    }
    width, height = facts.get(b"width", ""), facts.get(b"height", "")
    return {
        "name": service.get_name(),
        "url": f"http://{service.parsed_addresses()[0]}:{service.port}",
        "width": int(width) if width.isdecimal() else None,
        "height": int(height) if height.isdecimal() else None,
        "version": facts.get(b"version"),
    }


def run(arguments: Namespace) -> None:
    panels = [_described(service) for service in _browse(arguments.interface)]
    panels.sort(key=lambda panel: panel["name"].casefold())
    if arguments.json:
        print(json.dumps(panels, indent=2))
        return
    if not panels:
        raise UserError(
            "No panel answers. A daemon announces itself if it has the extra `mdns` and its "
            "http.host is on this network."
        )
    for panel in panels:
        size = f"{panel['width'] or '?'} x {panel['height'] or '?'}"
        # Anyone on the network can choose a name, and it must not steer the terminal.
        name = "".join(each if each.isprintable() else "?" for each in panel["name"])
        print(f"{panel['url']:30}{size:12}{name}")

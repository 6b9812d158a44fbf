"""Announces the daemon by mDNS. `tlcmatrix discover` imports this too, so its imports are light."""

import asyncio
import logging
import socket
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from importlib import import_module
from typing import TYPE_CHECKING

from ..config.access import ALL_ADDRESSES, is_loopback
from ..config.errors import UserError
from .addresses import network_addresses, own_addresses

if TYPE_CHECKING:
    from ..config.tables.mdns import MdnsSettings
    from ..daemon.display import Display

log = logging.getLogger(__name__)

SERVICE_TYPE = "_tlcmatrix._tcp.local."
NEEDS_EXTRA = "mDNS needs zeroconf. In the checkout, run the daemon's own `pip install '.[mdns]'`."
# Wi-Fi may come up after the daemon, and DHCP may give another address.
_LISTEN_S = 1.5
_RECHECK_S = 15


def addresses_to_announce(host: str, candidates: Sequence[str]) -> list[str]:
    """Return those of `candidates` on which a daemon with this `http.host` listens."""
    if host in ALL_ADDRESSES:
        return list(candidates)
    listened = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)[0][4][0]
    return [each for each in candidates if each == listened]


def _addresses(host: str, table: "MdnsSettings") -> list[str]:
    chosen = [each for each in own_addresses() if each in table.interfaces]
    if addresses := addresses_to_announce(
        host, chosen if table.interfaces else network_addresses()
    ):
        return addresses
    among = " among mdns.interfaces" if table.interfaces else ""
    raise UserError(f'http.host = "{host}" has no IPv4 address on a network{among}')


async def _announce(display: "Display", table: "MdnsSettings") -> None:
    """Announce the panel, and return when its addresses have changed."""
    from zeroconf import DNSQuestionType, IPVersion, ServiceInfo
    from zeroconf.asyncio import AsyncServiceBrowser, AsyncZeroconf

    http = display.settings.http
    status = display.status()
    addresses = await asyncio.to_thread(_addresses, http.host, table)
    service = ServiceInfo(
        SERVICE_TYPE,
        f"{table.name or socket.gethostname().partition('.')[0]}.{SERVICE_TYPE}",
        port=http.port,
        properties={
            "version": status.version,
            "width": str(status.panel.width),
            "height": str(status.panel.height),
        },
        # The machine's own name is Avahi's to defend, and many Pis share theirs.
        server=f"tlcmatrix-{addresses[0].replace('.', '-')}-{http.port}.local.",
        parsed_addresses=addresses,
    )
    async with AsyncZeroconf(interfaces=addresses, ip_version=IPVersion.V4Only) as zeroconf:
        # The answer to a probe for a taken name comes by unicast, and any program that shares the
        # port may get it. So the names are first asked for by multicast.
        async with AsyncServiceBrowser(
            zeroconf.zeroconf, SERVICE_TYPE, [lambda **_: None], question_type=DNSQuestionType.QM
        ):
            await asyncio.sleep(_LISTEN_S)
        await (await zeroconf.async_register_service(service, allow_name_change=True))
        display.problems.clear("mdns")
        log.info('mDNS announces "%s" on %s.', service.get_name(), ", ".join(addresses))
        while addresses == await asyncio.to_thread(_addresses, http.host, table):
            await asyncio.sleep(_RECHECK_S)


async def _keep_announced(display: "Display", table: "MdnsSettings") -> None:
    try:
        await asyncio.to_thread(import_module, "zeroconf.asyncio")
    except ImportError:
        if table.model_fields_set:
            display.problems.report("mdns", NEEDS_EXTRA)
        return
    while True:
        try:
            await _announce(display, table)
        except Exception as error:  # The panel matters more than its announcement.
            cause = str(error) or type(error).__name__
            text = f"mDNS cannot announce the panel, and keeps trying: {cause}."
            display.problems.report("mdns", text)
            await asyncio.sleep(_RECHECK_S)


@asynccontextmanager
async def serve(display: "Display", table: "MdnsSettings") -> AsyncIterator[None]:
    if not table.enabled or (is_loopback(display.settings.http.host) and not table.interfaces):
        yield
        return
    announcing = display.problems.start_task("mDNS", _keep_announced(display, table))
    try:
        yield
    finally:
        announcing.cancel()
        await asyncio.wait([announcing])
        display.problems.clear("mdns")

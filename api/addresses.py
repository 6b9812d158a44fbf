"""This machine's IPv4 addresses, and which of them other machines can reach."""

from pathlib import Path

from ..config.access import is_loopback

# Containers, virtual machines and tunnels. Many machines have the same address on these, such as
# Docker's 172.17.0.1, and the local network cannot reach it.
_PRIVATE_INTERFACES = (
    *("docker", "br-", "veth", "hassio", "podman", "cni", "flannel", "virbr", "lxcbr", "lxdbr"),
    *("tun", "wg", "tailscale"),
)
_ROUTES = Path("/proc/net/route")


def own_addresses() -> list[str]:
    """Return every IPv4 address of this machine."""
    return sorted({address for _, address in _interface_addresses()})


def network_addresses() -> list[str]:
    """Return the addresses that the local network can reach, with the default route's first."""
    routed = _default_route_interfaces()
    reachable = [
        (interface not in routed, address)
        for interface, address in _interface_addresses()
        if not is_loopback(address) and not interface.startswith(_PRIVATE_INTERFACES)
    ]
    return [address for _, address in sorted(reachable)]


def _interface_addresses() -> list[tuple[str, str]]:
    import ifaddr

    # ifaddr gives an IPv6 address as a tuple.
    return [
        (adapter.name, each.ip)
        for adapter in ifaddr.get_adapters()
        for each in adapter.ips
        if isinstance(each.ip, str)
    ]


def _default_route_interfaces() -> set[str]:
    try:
        rows = [line.split() for line in _ROUTES.read_text().splitlines()]
    except OSError:  # Only Linux has this file.
        return set()
    return {interface for interface, destination, *_ in rows if destination == "00000000"}

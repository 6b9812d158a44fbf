"""Which pages `http.allowed_hosts` lets in, and how `http.host` may be written."""

import errno
import socket

import pytest

from tlcmatrix.api.http.origins import Origins
from tlcmatrix.api.listen import listen
from tlcmatrix.config.tables.daemon import HttpSettings


@pytest.mark.parametrize(
    ("entry", "page", "is_allowed"),
    [
        ("Sign.example.org", "https://sign.example.org:8443", True),
        ("sign.example.org:8443", "https://sign.example.org:8443/a/page", True),
        ("sign.example.org:443", "https://sign.example.org", True),
        ("https://sign.example.org/", "https://sign.example.org", True),
        ("[fd00::1]:8080", "http://[fd00::1]:8080", True),
        ("sign.example.org:8443", "https://sign.example.org", False),
        ("https://sign.example.org", "http://sign.example.org:443", False),
        ("sign.example.org", "https://sign.example.org.elsewhere.example", False),
        ("sign.example.org", "http://localhost:3000", False),
        ("null", "null", False),
        ("[", "http://[", False),
    ],
)
def test_an_entry_is_a_name_a_name_with_a_port_or_an_origin(entry, page, is_allowed):
    origins = Origins(HttpSettings(allowed_hosts=[entry]))
    assert origins.is_own_page(page, "127.0.0.1:5928") == is_allowed


def test_an_origin_also_allows_its_name_as_the_host():
    origins = Origins(HttpSettings(allowed_hosts=["https://sign.example.org:8443"]))
    assert origins.is_own_host("sign.example.org")
    assert not origins.is_own_host("example.org")


def test_an_ipv6_address_may_be_written_in_brackets():
    assert HttpSettings(host="[::1]").host == "::1"


def test_all_addresses_falls_back_to_ipv4_on_a_system_without_ipv6(monkeypatch):
    class Ipv4Only(socket.socket):
        def __init__(self, family, *rest):
            if family == socket.AF_INET6:
                raise OSError(errno.EAFNOSUPPORT, "Address family not supported by protocol")
            super().__init__(family, *rest)

    monkeypatch.setattr(socket, "socket", Ipv4Only)
    with listen("http", "::", 0, socket.SOCK_STREAM) as listener:
        assert listener.getsockname()[0] == "0.0.0.0"

"""Requests to a daemon, with the standard library alone."""

import http.client
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

from ..config.access import (
    DEFAULT_HOST,
    DEFAULT_PORT,
    bare_host,
    checked_token,
    local_url,
    read_token,
)
from ..config.errors import UserError
from ..config.files.locate import expand_home, find_settings, read_tables

_CONNECT_TIMEOUT_S = 5
# A long animation takes a Pi Zero a while to decode.
_REPLY_TIMEOUT_S = 300


def _local_daemon(config: Path | None, needs_token: bool) -> tuple[str, int, str | None]:
    """Return the local daemon's host, port and token, from its settings."""
    path = find_settings(config)
    table = read_tables(path).get("http") if path else None
    if not (path and isinstance(table, dict)):
        return DEFAULT_HOST, DEFAULT_PORT, None
    token = table.get("token")
    if needs_token and (token_file := table.get("token_file")):
        token = read_token(path.parent / expand_home(Path(str(token_file))))
    host = bare_host(str(table.get("host", DEFAULT_HOST)))
    return host, table.get("port", DEFAULT_PORT), None if token is None else str(token)


def _local_token_for(url: str, config: Path | None) -> str | None:
    """Return the local daemon's token if `url` is its address. No other daemon may get it."""
    with suppress(UserError):
        host, port, token = _local_daemon(config, needs_token=True)
        own_urls = [local_url(host, port)]
        if host == "::":
            own_urls.append(local_url("::1", port))
        if url.rstrip("/") in own_urls:
            return token
    return None


class Connection:
    """An HTTP connection to the daemon.

    `listens_on` is the daemon's `http.host`, if its address came from its settings.
    """

    def __init__(self, url: str | None, token: str | None, config: Path | None = None) -> None:
        url = url or os.environ.get("TLCMATRIX_URL")
        token = token or os.environ.get("TLCMATRIX_TOKEN")
        self.listens_on: str | None = None
        if not url:
            self.listens_on, port, own_token = _local_daemon(config, needs_token=not token)
            url = local_url(self.listens_on, port)
            token = token or own_token
        elif not token:
            token = _local_token_for(url, config)
        self.url = whole_url(url)
        self.token = checked_token(token) if token else None
        self.headers = {"Authorization": f"Bearer {self.token}"} if token else {}
        parts = urlsplit(self.url)
        kind = (
            http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
        )
        self._http = kind(parts.netloc, timeout=_CONNECT_TIMEOUT_S)
        self._prefix = parts.path

    def request(self, method: str, path: str, body: object = None, **options: object) -> bytes:
        """Send a request, and return the reply's body.

        `body` is bytes, or a value to send as JSON. The options make the query.
        """
        headers = self.headers
        if body is not None and not isinstance(body, bytes):
            body = json.dumps(body).encode()
            headers = headers | {"Content-Type": "application/json"}
        query = {name: _as_text(value) for name, value in options.items() if value is not None}
        target = self._prefix + path + (f"?{urlencode(query, errors='replace')}" if query else "")
        try:
            status, reply = self._exchange(method, target, body, headers)
        except (OSError, http.client.HTTPException, UnicodeError) as error:
            self.close()
            cause = getattr(error, "strerror", None) or str(error).strip()[:80] or "no reply"
            raise UserError(
                f"No daemon answers at {self.url} ({cause}). Start one with `tlcmatrix run`, or "
                "give its address with --url."
            ) from None
        if status == 503:
            raise UserError(f"{self.url} has too many connections, or is down. Try again shortly.")
        if status >= 300:
            try:
                raise UserError(json.loads(reply)["detail"])
            except (ValueError, LookupError, TypeError):
                raise self._stranger(f"status {status}") from None
        return reply

    def json(self, method: str, path: str, body: object = None, **options: object) -> Any:
        try:
            return json.loads(self.request(method, path, body, **options))
        except ValueError:
            raise self._stranger("something that is not JSON") from None

    def close(self) -> None:
        self._http.close()

    def _stranger(self, answer: str) -> UserError:
        return UserError(f"{self.url} answers with {answer}. Check that it is a tlcmatrix daemon.")

    def _exchange(
        self, method: str, target: str, body: bytes | None, headers: dict[str, str]
    ) -> tuple[int, bytes]:
        if self._http.sock:
            try:
                return self._send(method, target, body, headers)
            except ConnectionError:
                # The daemon closes a connection that has been idle.
                self.close()
        self._http.connect()
        self._http.sock.settimeout(_REPLY_TIMEOUT_S)
        return self._send(method, target, body, headers)

    def _send(
        self, method: str, target: str, body: bytes | None, headers: dict[str, str]
    ) -> tuple[int, bytes]:
        # The daemon may refuse a body before all of it is sent; its reply says why.
        with suppress(BrokenPipeError):
            self._http.request(method, target, body, headers)
        reply = self._http.getresponse()
        return reply.status, reply.read()


def _as_text(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def whole_url(url: str) -> str:
    """Complete an address to a URL. A bare host name gets the scheme and the usual port."""
    try:
        parts = urlsplit(url if "://" in url else f"http://{url}")
        has_port = parts.port is not None or "://" in url
        if parts.scheme in ("http", "https") and parts.hostname and " " not in url:
            netloc = parts.netloc if has_port else f"{parts.netloc}:{DEFAULT_PORT}"
            return f"{parts.scheme}://{netloc}{parts.path.rstrip('/')}"
    except ValueError:
        pass
    raise UserError(f"{url!r} is not a daemon's address. Use one like http://sign.local:5928.")

"""Logs a browser in with a one-time code, so that no address ever holds the token.

A browser's history keeps each address that it opens, even the part after the #. So the link in
`tlcmatrix login`'s QR code holds only a code, which the page exchanges once for the token.
"""

import hashlib
import secrets
import time
from collections.abc import Callable

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import JSONResponse

router = APIRouter(include_in_schema=False)

CODE_LIFETIME_S = 600
_MAX_CODES = 20
_CODE_BYTES = 12
_NO_STORE = {"Cache-Control": "no-store"}


class LoginCodes:
    """The codes that have been issued and not yet used."""

    def __init__(self, token: str | None, clock: Callable[[], float] = time.monotonic) -> None:
        self._token = token
        self._clock = clock
        self._deadlines_s: dict[bytes, float] = {}

    def take_over(self, old: "LoginCodes") -> None:
        """Keep the codes through a reload, unless the token has changed."""
        if old._token == self._token:
            self._deadlines_s = old._deadlines_s

    def issue(self) -> str | None:
        """Return a new code, or None if the daemon has no token and so needs no login."""
        if not self._token:
            return None
        if len(self._deadlines_s) >= _MAX_CODES:
            oldest = next(iter(self._deadlines_s))
            del self._deadlines_s[oldest]
        code = secrets.token_urlsafe(_CODE_BYTES)
        self._deadlines_s[_digest(code)] = self._clock() + CODE_LIFETIME_S
        return code

    def redeem(self, code: str) -> str | None:
        """Use up a code and return the token. Return None if it is unknown, used or too old."""
        deadline_s = self._deadlines_s.pop(_digest(code), None)
        if deadline_s is None or self._clock() > deadline_s:
            return None
        return self._token


def _digest(code: str) -> bytes:
    """Hash a code, so that the time of a look-up tells nothing about the real ones."""
    return hashlib.sha256(code.encode()).digest()


@router.post("/v1/live/login")
async def issue_login_code(request: Request) -> JSONResponse:
    """Issue a code to a client that has the token. Like the feed, it is no part of the API."""
    reply = {"code": request.app.state.login_codes.issue(), "lifetime_s": CODE_LIFETIME_S}
    return JSONResponse(reply, headers=_NO_STORE)


@router.post("/web/login")
async def redeem_login_code(request: Request) -> JSONResponse:
    """Exchange a code for the token. The code comes in the header that proxies do not log."""
    code = request.headers.get("authorization", "").removeprefix("Bearer ")
    token = request.app.state.login_codes.redeem(code)
    if token is None:
        raise HTTPException(403, "That QR code has been used, or is too old. Make a new one.")
    return JSONResponse({"token": token}, headers=_NO_STORE)

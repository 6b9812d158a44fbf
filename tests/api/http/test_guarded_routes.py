"""Every route that the app has is guarded, unless it is named here as open."""

import asyncio
import base64
import re

import pytest
from displays import open_display
from fastapi.routing import iter_route_contexts

from tlcmatrix.api.app import create_app
from tlcmatrix.config.access import view_key

TOKEN = "correct-horse"
# These hold nothing of the user's.
OPEN = {"/", "/docs", "/healthz", "/openapi.json", "/web/{name:path}"}
# The last takes a login code, and test_login.py tries it with none.
OPEN |= {"/view", "/docs/", "/web/login"}
WEBSOCKET = "WEBSOCKET"


@pytest.fixture(scope="module")
def display(tmp_path_factory):
    with open_display(tmp_path_factory.mktemp("guarded"), awtrix={}) as display:
        yield display


def guarded_routes(app):
    """Each method and path, with a name in place of each parameter."""
    found = set()
    for context in iter_route_contexts(app.routes):
        if context.path not in OPEN:
            for method in context.methods or [WEBSOCKET]:
                found.add((method, re.sub(r"\{.*?\}", "1", context.path)))
    assert {("GET", "/v1/backup"), ("POST", "/edit"), (WEBSOCKET, "/v1/stream")} <= found
    return sorted(found)


def status_code(app, method, path, headers):
    """Call the app as a server would, for a request with no body."""
    headers = {"Host": "localhost"} | headers
    scope = {
        "type": "websocket" if method == WEBSOCKET else "http",
        "method": method,
        "path": path,
        "query_string": b"",
        "headers": [(name.lower().encode(), value.encode()) for name, value in headers.items()],
    }
    incoming = [{"type": "websocket.connect" if method == WEBSOCKET else "http.request"}]
    sent = []

    async def receive():
        return incoming.pop() if incoming else {"type": f"{scope['type']}.disconnect"}

    async def send(message):
        sent.append(message)

    asyncio.run(app(scope, receive, send))
    return sent[0].get("status")


def routes_that_do_not_answer(expected_code, app, headers):
    routes = guarded_routes(app)
    return [route for route in routes if status_code(app, *route, headers) != expected_code]


def basic(password):
    return "Basic " + base64.b64encode(f"user:{password}".encode()).decode()


@pytest.mark.parametrize(
    "header",
    [None, "Bearer", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}s", f"Token {TOKEN}", basic("wrong")],
)
def test_every_route_needs_the_token(display, header):
    headers = {"Authorization": header} if header else {}
    assert routes_that_do_not_answer(401, create_app(display, TOKEN), headers) == []


@pytest.mark.parametrize(
    "headers", [{"Origin": "https://elsewhere.example"}, {"Host": "rebound.example"}]
)
def test_with_no_token_every_route_refuses_a_foreign_page(display, headers):
    assert routes_that_do_not_answer(403, create_app(display, None), headers) == []


def test_only_awtrix_routes_take_the_token_as_a_password(display):
    """A browser sends a remembered password by itself, also for a foreign page."""
    app = create_app(display, TOKEN)
    let_in = routes_that_do_not_answer(401, app, {"Authorization": basic(TOKEN)})
    assert ("GET", "/api/1") in let_in
    assert [path for _, path in let_in if path.startswith(("/v1/", "/metrics"))] == []


def test_a_dashboards_key_opens_no_route_but_its_feed(display):
    app = create_app(display, TOKEN)
    app.state.closing.set()
    headers = {"Authorization": f"Bearer {view_key(TOKEN)}"}
    assert routes_that_do_not_answer(401, app, headers) == [("GET", "/v1/live/view")]


@pytest.mark.parametrize("path", ["/", "/docs", "/healthz", "/openapi.json", "/web/page.js"])
def test_the_open_routes_need_no_token(display, path):
    assert status_code(create_app(display, TOKEN), "GET", path, {}) == 200

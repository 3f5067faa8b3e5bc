import contextlib
import socket
import subprocess

import pytest
from support.processes import COMMAND, until
from support.web import WebClient, ask, fetch
from websockets.exceptions import InvalidStatus

from pytimbre.daemon.web.server import MAX_CONNECTIONS, MAX_SOCKETS


def test_foreign_pages_are_refused_and_the_log_says_how_to_let_one_in(serve):
    daemon = serve("--web", "--origin", "https://sketch.example/editor")
    port = daemon.port
    assert fetch(port, "/", Host="rebound.example").status == 403
    refused = fetch(port, "/clarinet", Origin="https://stranger.example")
    assert (refused.status, refused.headers["Access-Control-Allow-Origin"]) == (403, None)
    with pytest.raises(InvalidStatus, match="403"):
        WebClient(port, origin="https://stranger.example")
    until(
        lambda: "'https://stranger.example' are not let in; if the site is yours, name it with --origin" in daemon.log
    )

    assert fetch(port, "/daemon").headers["Access-Control-Allow-Origin"] is None
    for origin in ("https://sketch.example", "http://localhost:8000"):
        assert fetch(port, "/daemon", Origin=origin).headers["Access-Control-Allow-Origin"] == origin
        with WebClient(port, origin=origin) as page:
            assert page.get("/clarinet/lip") == 0.5


def test_connections_are_limited_and_their_places_come_free(serve):
    daemon = serve("--web")
    with contextlib.ExitStack() as stack:
        pages = [stack.enter_context(WebClient(daemon.port)) for _ in range(MAX_SOCKETS)]
        with pytest.raises(InvalidStatus, match="503"):
            WebClient(daemon.port)
        idle = [
            stack.enter_context(socket.create_connection(("127.0.0.1", daemon.port), 5))
            for _ in range(MAX_CONNECTIONS - MAX_SOCKETS + 1)
        ]
        until(lambda: f"{MAX_CONNECTIONS} connections are open already" in daemon.log)
        for each, rubbish in zip(idle, (b"\x16\x03\x01\n", b"GET\r\n\r\n", b"POST / HTTP/1.1\r\n\r\n"), strict=False):
            each.sendall(rubbish)
        assert pages[0].get("/clarinet/lip") == 0.5
    assert ask(daemon.port, "/clarinet/lip?VALUE") == {"VALUE": [0.5]}
    with WebClient(daemon.port) as page:
        assert page.get("/clarinet/lip") == 0.5
    assert "Traceback" not in daemon.log


def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as other_program:
        port = other_program.getsockname()[1]
        ran = subprocess.run([*COMMAND, "serve", "--web", "--port", str(port)], capture_output=True, text=True)
    assert (ran.returncode, f"TCP port {port} is taken" in ran.stderr) == (1, True)

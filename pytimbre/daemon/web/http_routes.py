"""Answers plain HTTP: the page and its files, and OSCQuery requests."""

import asyncio
import contextlib
from collections.abc import Callable
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from pytimbre.daemon.osc.addresses import ADDRESSES, OBJECT_TYPES, Address, nearest
from pytimbre.daemon.osc.values import Values
from pytimbre.daemon.supervision.rate_limit import RateLimit
from pytimbre.daemon.web import oscquery_tree
from pytimbre.errors import PytimbreError
from pytimbre.files.library import LibraryFolder, names_in

REQUESTS_PER_S = 200
_NODES_PER_REQUEST = 50  # a long answer counts as several
_BURST_S = 4
_MEASURE_TIMEOUT_S = 2.0
_STATIC = Path(__file__).with_name("static")
_PAGE, _LIBRARY = "/index.html", "/page/library.json"
# Not the system's MIME table: on Windows, other programs have been known to register .js there as plain text.
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# The page runs nothing but its own files, and no other site may frame its buttons.
_PAGE_POLICY = "default-src 'self'; connect-src 'self' ws:; frame-ancestors 'none'"


WhenMeasured = Callable[[list[Address], Callable[[], None]], None]  # calls back once the addresses have values


class Answer(NamedTuple):
    status: HTTPStatus
    body: bytes = b""
    type: str = "text/plain"
    policy: str | None = None

    @classmethod
    def refusal(cls, status: HTTPStatus, reason: str) -> "Answer":
        return cls(status, f"{reason}\n".encode(errors="replace"))


def _json(node: oscquery_tree.Node) -> Answer:
    return Answer(HTTPStatus.OK, oscquery_tree.as_json(node).encode(), "application/json")


class HttpRoutes:
    def __init__(
        self,
        port: int,
        values: Values,
        when_measured: WhenMeasured,
        library: Path | None,
        preset_folders: Callable[[], list[LibraryFolder]],
    ) -> None:
        self._curves, self._preset_folders = LibraryFolder("curve", library), preset_folders
        self._port, self._values, self._when_measured = port, values, when_measured
        self._limit = RateLimit(REQUESTS_PER_S, _BURST_S * REQUESTS_PER_S)
        # Read at start-up, so that a request's path is never used to open a file.
        self._files = {
            f"/{path.relative_to(_STATIC).as_posix()}": Answer(HTTPStatus.OK, path.read_bytes(), _TYPES[path.suffix])
            for path in _STATIC.rglob("*")
            if path.suffix in _TYPES
        }
        self._files["/page/objects.json"] = _json({kind.name: kind.instances for kind in OBJECT_TYPES})
        self._files[_PAGE] = self._files[_PAGE]._replace(policy=_PAGE_POLICY)

    async def answer(self, target: str, accepts: str) -> Answer:
        path, _, query = target.partition("?")
        path, attribute = "/" + unquote(path).strip("/"), query.partition("=")[0]  # libossia asks HOST_INFO=1
        if attribute == "HTML" or (path == "/" and "text/html" in accepts and not attribute.isupper()):
            path = _PAGE
        found = [] if path in self._files or attribute == "HOST_INFO" else oscquery_tree.under(path)
        if not self._limit.allows(max(len(found) / _NODES_PER_REQUEST, 1)):
            return Answer.refusal(HTTPStatus.TOO_MANY_REQUESTS, "too many requests; to follow a value, LISTEN to it")
        if path in self._files:
            return self._files[path]
        if path == _LIBRARY:
            folders = {"curve": [self._curves], "preset": self._preset_folders()}
            return _json(await asyncio.to_thread(lambda: {kind: names_in(each) for kind, each in folders.items()}))
        if attribute == "HOST_INFO":
            return _json(oscquery_tree.host_info(self._port))
        if not found:
            return Answer.refusal(HTTPStatus.NOT_FOUND, f"there is no {path[:80]}; the nearest is {nearest(path)}")
        if attribute and attribute not in oscquery_tree.ATTRIBUTES:
            return Answer.refusal(
                HTTPStatus.BAD_REQUEST, f"ask for HOST_INFO, or {', '.join(oscquery_tree.ATTRIBUTES)}"
            )
        if path in ADDRESSES and found[0].member.kind == "stream" and attribute in ("", "VALUE"):
            await self._measure(found)
        node = oscquery_tree.node(path, self._values)
        if attribute == "VALUE" and not node["ACCESS"] & oscquery_tree.READ:
            return Answer(HTTPStatus.NO_CONTENT)
        return _json({key: value for key, value in node.items() if attribute in ("", key)})

    async def _measure(self, wanted: list[Address]) -> None:
        """A descriptor is computed only while someone asks for it."""
        loop, measured = asyncio.get_running_loop(), asyncio.Event()

        def on_measured() -> None:
            loop.call_soon_threadsafe(measured.set)

        with contextlib.suppress(PytimbreError, TimeoutError):  # the last value will have to do
            self._when_measured(wanted, on_measured)
            await asyncio.wait_for(measured.wait(), _MEASURE_TIMEOUT_S)

"""Programs that are streamed to without ever asking: `--send`, and `[[send]]` in a config file."""

import logging
import re
import socket
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pytimbre.daemon.osc import addresses
from pytimbre.daemon.osc.clients import Client
from pytimbre.daemon.osc.subscriptions import Subscription
from pytimbre.daemon.osc.udp import UdpSender
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")

DEFAULT_PATTERN = "/{input,clarinet}/*"
MAX_DESTINATIONS = 64


@dataclass(frozen=True)
class Destination:
    host: str
    port: int
    pattern: str
    options: Mapping[str, Any]

    @classmethod
    def checked(cls, to: object, pattern: object, options: Mapping[str, Any]) -> "Destination":
        found = re.fullmatch(r"([A-Za-z0-9_.-]{1,253}):([0-9]{1,5})", str(to).strip())
        if not found or not 0 < int(found[2]) < 65536:
            raise PytimbreError(f"{str(to)[:80]!r} is not HOST:PORT, such as 127.0.0.1:7000")
        destination = cls(found[1], int(found[2]), str(pattern or DEFAULT_PATTERN), options)
        destination.subscription()
        return destination

    @classmethod
    def from_words(cls, text: str) -> "Destination":
        """HOST:PORT, then optionally a pattern and NAME=VALUE options, all apart by spaces."""
        to, *words = text.split() or [""]
        pattern = words.pop(0) if words and words[0].startswith("/") else None
        for word in words:
            if "=" not in word:
                raise PytimbreError(f"in --send, {word!r} is not NAME=VALUE")
        return cls.checked(to, pattern, dict(word.split("=", 1) for word in words))

    def subscription(self) -> Subscription:
        return Subscription(self.pattern, self.options, for_visuals=True)


class Resolver:
    """Looks host names up away from the streams, and again later: a show's computers start in any order."""

    def __init__(self, destinations: list[Destination], own_port: int) -> None:
        if len(destinations) > MAX_DESTINATIONS:
            raise PytimbreError(f"there may be {MAX_DESTINATIONS} destinations at most")
        self._missing: set[str] = set()
        self.clients: dict[Client, tuple[Destination, socket.socket]] = {}
        for destination in destinations:
            if destination.port == own_port and re.fullmatch(r"localhost|127\..*|0\.0\.0\.0", destination.host):
                raise PytimbreError(f"cannot send to {destination.host}:{own_port}: that is the daemon itself")
            for spelling in addresses.idle_alternatives(destination.pattern):
                log.warning(
                    "In the pattern for %s:%d, %s.",
                    destination.host,
                    destination.port,
                    addresses.UnknownAddressError(spelling),
                )
            # A socket each, so that datagrams queued for an unreachable host hold up no other.
            own = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            own.setblocking(False)
            own.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
            self.clients[Client(None, subscriptions=(destination.subscription(),))] = destination, own

    def step(self) -> float:
        # Numeric addresses first: they never wait on a name server.
        for client, (destination, own) in sorted(
            self.clients.items(), key=lambda each: not each[1][0].host[0].isdigit()
        ):
            try:
                client.to = UdpSender(own, socket.gethostbyname(destination.host), destination.port)
                self._missing.discard(destination.host)
            except (OSError, UnicodeError):
                if destination.host not in self._missing:
                    log.warning("Cannot find the host %s; still looking.", destination.host)
                self._missing.add(destination.host)
        return 5.0 if self._missing else 60.0

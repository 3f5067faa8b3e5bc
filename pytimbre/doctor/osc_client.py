"""OSC to and from a daemon on this computer."""

import contextlib
import socket
import time
from collections.abc import Generator, Iterator
from typing import Any

from pytimbre.daemon.osc import wire
from pytimbre.errors import PytimbreError

LOOPBACK = "127.0.0.1"
_RETRY_S = 0.25


class NoAnswerError(PytimbreError):
    """The daemon does not answer."""


class OscClient:
    def __init__(self, port: int) -> None:
        self._daemon, self._udp = (LOOPBACK, port), socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._udp.bind((LOOPBACK, 0))  # binding to every interface would make a firewall prompt the user

    def close(self) -> None:
        self._udp.close()

    def send(self, address: str, *arguments: float | int | str) -> None:
        with contextlib.suppress(OSError):
            self._udp.sendto(wire.encode(address, *arguments), self._daemon)

    def receive(self, seconds: float) -> Iterator[tuple[str, Any]]:
        """Yields the address and last argument of each message that arrives."""
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0:
            self._udp.settimeout(left)
            try:
                data, sender = self._udp.recvfrom(65536)
                messages = wire.parse(data) if sender == self._daemon else []
            except (OSError, wire.MalformedPacketError):  # a timeout, nobody listening, or not OSC
                continue
            yield from ((each.address, each.arguments[-1]) for each in messages if each.arguments)

    def get(self, address: str, seconds: float = 5.0) -> Any:
        """Asking takes no lease, and changes nothing in the daemon."""
        end = time.perf_counter() + seconds
        while time.perf_counter() < end:
            self.send("/daemon/get", address)
            for received, value in self.receive(_RETRY_S):
                if received == address:
                    return value
        raise NoAnswerError("the daemon has stopped answering")

    def watch(self, pattern: str, seconds: float) -> Generator[tuple[str, Any], None, None]:
        """Subscribes, and yields what arrives. `seconds` must be under the 10 s that a lease lasts."""
        self.send("/daemon/subscribe", pattern)
        try:
            yield from self.receive(seconds)
        finally:
            self.send("/daemon/unsubscribe", pattern)

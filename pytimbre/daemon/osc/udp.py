"""UDP as a way in and out: the socket, and who may use it."""

import contextlib
import errno
import ipaddress
import logging
import re
import socket
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pytimbre.daemon.osc import addresses
from pytimbre.daemon.osc.requests import Sender
from pytimbre.daemon.supervision.limits import RateLimit
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")

_BURST = 64  # datagrams read before the clock is looked at again
_SMOOTHED = "|".join(
    name
    for kind in addresses.OBJECT_TYPES
    for name, member in kind.of_kind("setting").items()
    if member.smoothing and not member.value.choices
)
_CONTROL = re.compile(rf"(/\w+/(?:{_SMOOTHED})\0+,f\0\0)[^\x7f\xff]...".encode(), re.DOTALL)  # NaN is left its error

Endpoint = tuple[str, int]


def bind(host: str, port: int) -> socket.socket:
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    with contextlib.suppress(OSError):
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 21)
    try:
        udp.bind((host, port))
    except OSError as error:
        udp.close()
        if error.errno == errno.EADDRINUSE:
            raise PytimbreError(f"port {port} is taken, perhaps by another pytimbre; stop it, or use --port") from None
        raise PytimbreError(f"cannot listen on {host}:{port}: {error.strerror}; check --host and --port") from None
    udp.setblocking(False)
    return udp


class UdpSender(NamedTuple):
    through: socket.socket
    host: str
    port: int

    @property
    def may_name_files(self) -> bool:
        return ipaddress.ip_address(self.host).is_loopback

    def send(self, packet: bytes) -> None:
        with contextlib.suppress(OSError):
            self.through.sendto(packet, (self.host, self.port))

    def at_port(self, port: int) -> "UdpSender":
        """Only ever on the sender's own host."""
        own_host, own_port = self.through.getsockname()
        if port == own_port and (self.may_name_files or self.host == own_host):
            raise PytimbreError(f"{port} is the daemon's own port")
        return self._replace(port=port or self.port)


class AllowList:
    """This computer, and those named with --allow."""

    def __init__(self, networks: Sequence[ipaddress.IPv4Network], lines: RateLimit) -> None:
        self._networks, self._lines = [*networks, ipaddress.IPv4Network("127.0.0.0/8")], lines
        self._verdicts: dict[str, bool] = {}

    def admits(self, host: str) -> bool:
        if host not in self._verdicts:
            if len(self._verdicts) > 1024:
                self._verdicts.clear()
            self._verdicts[host] = any(ipaddress.IPv4Address(host) in network for network in self._networks)
            if not self._verdicts[host] and self._lines.allows():
                log.warning("Ignoring %s, which is not in the --allow list.", host)
        return self._verdicts[host]


class UdpPort:
    def __init__(self, udp: socket.socket, allowed: AllowList, deliver: Callable[[bytes, Sender], None]) -> None:
        self.socket, self._allowed, self._deliver = udp, allowed, deliver

    def drain(self) -> None:
        """Of a run of values for settings, only each one's last is acted on: so a flood of them is read fast
        enough that the socket has room for the note-off behind it.
        """
        latest: dict[tuple[bytes, Endpoint], bytes] = {}
        for _ in range(_BURST):
            try:
                data, origin = self.socket.recvfrom(65536)
            except BlockingIOError:
                break
            except OSError:  # Windows reports here that an earlier reply found nobody
                continue
            if control := _CONTROL.fullmatch(data):
                latest.pop((control[1], origin), None)
                latest[control[1], origin] = data
            else:
                self._receive_all(latest)
                self.receive(data, origin)
        self._receive_all(latest)

    def receive(self, data: bytes, origin: Endpoint) -> None:
        if self._allowed.admits(origin[0]):
            self._deliver(data, UdpSender(self.socket, *origin))

    def _receive_all(self, datagrams: dict[tuple[bytes, Endpoint], bytes]) -> None:
        for (_, origin), data in datagrams.items():
            self.receive(data, origin)
        datagrams.clear()

"""The control thread: owns the socket, checks each message against the schema, and schedules or dispatches it."""

import contextlib
import errno
import heapq
import ipaddress
import itertools
import logging
import select
import socket
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from pytimbre.daemon import addresses, wire
from pytimbre.daemon.clients import Clients, Sender
from pytimbre.daemon.limits import RateLimit
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")

HORIZON_S = 10.0  # a timetag further ahead is a wrong clock
PHRASE_HORIZON_S = 1800.0  # after a nearer one; short of an hour, which is a wrong time zone
LEAD_S = 0.015  # a timed message is handed to the engine this early, stamped with its frame
MAX_SCHEDULED, MAX_SCHEDULED_BYTES = 50_000, 4 << 20
MAX_CALLS = 1 << 14
_BURST = 64  # datagrams read before the clock is looked at again
_TAKEN = ("setting", "command")
_SETTING_HEADS = frozenset(
    wire.float_head(text)
    for text, _, member in addresses.ADDRESSES.values()
    if member.kind == "setting" and member.smoothing and not member.value.choices
)

Network = ipaddress.IPv4Network


class Request(NamedTuple):
    sender: Sender | None  # None for the config file, a preset or a MIDI port
    address: str
    due: float = 0.0  # on the monotonic clock; 0 is now


class Target(Protocol):
    settings: dict[str, Any]

    def handle(self, member: str, arguments: list[Any], request: Request) -> None: ...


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


class Server:
    def __init__(self, udp: socket.socket, clients: Clients, allowed: Sequence[Network]) -> None:
        self._udp, self._clients, self._allowed = udp, clients, [*allowed, Network("127.0.0.0/8")]
        self.targets: Mapping[str, Target] = {}
        self._scheduled: list[tuple[float, int, wire.Message, Sender]] = []
        self._scheduled_bytes, self._order = 0, itertools.count()
        self._last_due: dict[Sender, float] = {}  # of those who have messages waiting
        self._clock_offset = self._sequencing_until = 0.0
        self._calls: deque[Callable[[], None]] = deque()
        self._bell, self._ringer = socket.socketpair()
        self._bell.setblocking(False)
        self._ringer.setblocking(False)
        self._verdicts: dict[str, bool] = {}
        self._all_errors, self._errors_to = RateLimit(50, 200), dict[Sender, RateLimit]()
        # Together slower than the journal's own limit, which leaves room there for news of the device.
        self._error_lines, self._warnings = RateLimit(0.1, 10), RateLimit(0.2, 20)

    def call(self, function: Callable[[], None], *, vital: bool = False) -> bool:
        """Run a function on this thread, from any other; False if it is too far behind."""
        if len(self._calls) >= MAX_CALLS * (2 if vital else 1):
            return False
        self._calls.append(function)
        self.wake()
        return True

    def wake(self) -> None:
        with contextlib.suppress(OSError):
            self._ringer.send(b"\0")

    def turn(self, until: float) -> None:
        """Wait, at most `until` a time, for something to do; then do it."""
        until = min(until, self._scheduled[0][0] - LEAD_S) if self._scheduled else until
        ready = select.select([self._udp, self._bell], [], [], max(until - time.monotonic(), 0))[0]
        if self._bell in ready:
            self._bell.recv(4096)
        for _ in range(len(self._calls)):
            try:
                self._calls.popleft()()
            except Exception as error:
                self.refuse(Request(None, "MIDI or a finished load"), error)
        horizon = time.monotonic() + LEAD_S
        while self._scheduled and self._scheduled[0][0] <= horizon:
            due, _, message, sender = heapq.heappop(self._scheduled)
            self._scheduled_bytes -= message.size
            if self._last_due.get(sender) == due:
                del self._last_due[sender]
            self._dispatch(message, sender, due)
        if self._udp in ready:
            self._drain()

    def _drain(self) -> None:
        """Of a run of values for settings, only each one's last is acted on: so a flood of them is read fast
        enough that the socket has room for the note-off behind it.
        """
        latest: dict[tuple[bytes, Sender], bytes] = {}
        for _ in range(_BURST):
            try:
                data, sender = self._udp.recvfrom(65536)
            except BlockingIOError:
                break
            except OSError:  # Windows reports here that an earlier reply found nobody
                continue
            if (head := data[:-4]) in _SETTING_HEADS and data[-4] & 0x7F != 0x7F:  # which leaves NaN its error
                latest.pop((head, sender), None)
                latest[head, sender] = data
            else:
                self._receive_all(latest)
                self.receive(data, sender)
        self._receive_all(latest)

    def _receive_all(self, datagrams: dict[tuple[bytes, Sender], bytes]) -> None:
        for (_, sender), data in datagrams.items():
            self.receive(data, sender)
        datagrams.clear()

    def is_sequencing(self, now: float) -> bool:
        """Whether timetags are in use, and the frame clock is worth keeping exact."""
        return bool(self._scheduled) or now < self._sequencing_until

    def drop_scheduled(self) -> None:
        self._scheduled, self._scheduled_bytes, self._last_due = [], 0, {}

    def drop_scheduled_by(self, sender: Sender) -> None:
        if self._last_due.pop(sender, None):
            self._scheduled = sorted(entry for entry in self._scheduled if entry[3] != sender)  # which is a heap
            self._scheduled_bytes = sum(entry[2].size for entry in self._scheduled)

    def receive(self, data: bytes, sender: Sender) -> None:
        if not self._admits(sender[0]):
            return
        now = time.monotonic()
        self._clients.heard(sender, now)
        try:
            messages = wire.parse(data)
        except wire.Malformed as error:
            self.refuse(Request(sender, error.address), error)
            return
        unix_now = time.time()
        waits = [wire.seconds_until(each.timetag, unix_now) if each.timetag > 1 else 0.0 for each in messages]
        # Taking a far note-off for a wrong clock would put it before its note-on.
        timed = sender in self._last_due or any(0 < wait <= HORIZON_S for wait in waits)
        horizon = PHRASE_HORIZON_S if timed else HORIZON_S
        later = [message for message, wait in zip(messages, waits, strict=True) if 0 < wait <= horizon]
        # Whole or not at all: half a bundle could be a note-on without its note-off.
        if later and (
            len(self._scheduled) + len(later) > MAX_SCHEDULED or self._scheduled_bytes + len(data) > MAX_SCHEDULED_BYTES
        ):
            reason = f"{MAX_SCHEDULED:,} messages or {MAX_SCHEDULED_BYTES >> 20} MB are scheduled already"
            self.refuse(Request(sender, later[0].address), PytimbreError(reason))
            return
        for message, wait in zip(messages, waits, strict=True):
            if 0 < wait <= horizon:
                due = self._due(message.timetag, now + wait)
                heapq.heappush(self._scheduled, (due, next(self._order), message, sender))
                self._last_due[sender] = max(due, self._last_due.get(sender, 0.0))
                self._scheduled_bytes += message.size
                self._sequencing_until = now + 6 * HORIZON_S
            else:
                self._dispatch(message, sender, 0.0)

    def _due(self, timetag: int, estimate: float) -> float:
        """Equal timetags get equal times, so that they keep their order of arrival."""
        offset = estimate - timetag / 2**32
        if abs(offset - self._clock_offset) > 0.002:
            self._clock_offset = offset
        return timetag / 2**32 + self._clock_offset

    def _admits(self, host: str) -> bool:
        if host not in self._verdicts:
            if len(self._verdicts) > 1024:
                self._verdicts.clear()
            self._verdicts[host] = any(ipaddress.IPv4Address(host) in network for network in self._allowed)
            if not self._verdicts[host] and self._error_lines.allows():
                log.warning("Ignoring %s, which is not in the --allow list.", host)
        return self._verdicts[host]

    def _dispatch(self, message: wire.Message, sender: Sender, due: float) -> None:
        if message.address == "/daemon/error":
            return  # two programs that answer errors with errors would never stop
        exact = addresses.ADDRESSES.get(message.address)
        try:
            if exact and exact.member.kind in _TAKEN:
                found: Sequence[addresses.Address] = (exact,)
            else:
                found = addresses.of_kind(message.address, _TAKEN, "is sent by the daemon, and cannot be set")
            given = message.arguments
            if len(given) == 1 and not found[0].member.arguments and isinstance(given[0], int | float):
                if not given[0]:
                    return  # a button sends 1 and then 0
                given = ()
            # All are checked before any is applied, so that a refusal changes nothing.
            for (text, instance, member), arguments in [(each, each.member.check(given)) for each in found]:
                self.targets[instance].handle(member.name, arguments, Request(sender, text, due))
        except Exception as error:
            self.refuse(Request(sender, message.address), error)

    def refuse(self, request: Request, error: Exception) -> None:
        """Tell the sender, and the log, why. May be called from any thread."""
        if not isinstance(error, PytimbreError):
            log.error("%s failed.", request.address, exc_info=error)
            error = PytimbreError(f"failed inside the daemon: {type(error).__name__}")
        if request.sender is None:
            if self._warnings.allows():
                log.warning("%s: %s", request.address, error)
            return
        if len(self._errors_to) > 1024:
            self._errors_to.clear()
        limit = self._errors_to.get(request.sender) or self._errors_to.setdefault(request.sender, RateLimit(10, 100))
        if limit.allows() and self._all_errors.allows():
            self._clients.reply(request.sender, wire.encode("/daemon/error", request.address, str(error)))
            if self._error_lines.allows():
                log.info("Refused %r: %s", request.address, ascii(str(error))[1:-1])

"""Who is listening: senders that hold a lease, and destinations that never talk back."""

import contextlib
import ipaddress
import secrets
import socket
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from pytimbre.daemon import addresses
from pytimbre.daemon.subscriptions import Subscription
from pytimbre.errors import PytimbreError

Sender = tuple[str, int]

LEASE_S = 10.0
MAX_CLIENTS, MAX_SUBSCRIBERS, MAX_SUBSCRIPTIONS = 256, 32, 256
MAX_ADDRESSES = 8000  # subscribed to by everyone together


def is_local(sender: Sender) -> bool:
    return ipaddress.ip_address(sender[0]).is_loopback


def send_quietly(through: socket.socket, datagram: bytes, to: Sender) -> None:
    """The socket never blocks, and a receiver that is slow, gone or unreachable is its own affair."""
    with contextlib.suppress(OSError):
        through.sendto(datagram, to)


@dataclass(eq=False)
class Client:
    through: socket.socket
    to: Sender | None  # None for a destination whose name is not yet resolved
    heard_at: float = 0.0
    lease: int = 0  # its number; 0 for none
    # Replaced whole, never changed, since the listener's thread walks it.
    subscriptions: tuple[Subscription, ...] = field(default=())

    def send(self, datagram: bytes) -> None:
        if self.to:
            send_quietly(self.through, datagram, self.to)


class Clients:
    def __init__(self, through: socket.socket, on_change: Callable[[], None]) -> None:
        self._through, self._on_change = through, on_change
        self._known: dict[Sender, Client] = {}
        self._destinations: list[Client] = []
        self.listening: tuple[Client, ...] = ()
        self.playing: Callable[[], set[object]] = set  # whoever holds a note

    def heard(self, sender: Sender, now: float) -> None:
        if client := self._known.get(sender):
            client.heard_at = now

    def find(self, sender: Sender | None) -> Client | None:
        return self._known.get(sender) if sender else None

    def reply(self, sender: Sender, datagram: bytes) -> None:
        """Only ever to the sender's own host."""
        client = self._known.get(sender)
        send_quietly(self._through, datagram, client.to if client and client.to else sender)

    def lease(self, sender: Sender) -> int:
        """From now on, this sender's notes end when it falls silent. Returns the lease's number."""
        try:
            client = self._client(sender)
        except PytimbreError:  # a ping is answered even when there is no room
            return 0
        client.lease = client.lease or 1 + secrets.randbelow(999_999)  # Pd holds six digits exactly
        return client.lease

    def set_reply_port(self, sender: Sender, port: int) -> None:
        if port == self._through.getsockname()[1] and (is_local(sender) or sender[0] == self._through.getsockname()[0]):
            raise PytimbreError(f"{port} is the daemon's own port")
        self._client(sender).to = (sender[0], port or sender[1])

    def subscribe(self, sender: Sender, subscription: Subscription) -> None:
        """The same pattern under the same name replaces itself, so a patch may repeat it freely."""
        client = self._client(sender)
        self.lease(sender)
        others = []
        for old in client.subscriptions:
            if (old.pattern, old.options["as"]) != (subscription.pattern, subscription.options["as"]):
                others.append(old)
            elif old.options == subscription.options and len(old.addresses) == len(subscription.addresses):
                old.send_all_again()  # and keep what its smoothing and range have learnt
                return
        if not client.subscriptions and len(self.listening) - len(self._destinations) >= MAX_SUBSCRIBERS:
            raise PytimbreError(f"{MAX_SUBSCRIBERS} senders are subscribed already")
        if len(others) >= MAX_SUBSCRIPTIONS:
            raise PytimbreError(f"one sender may hold {MAX_SUBSCRIPTIONS} subscriptions at most")
        elsewhere = [each for other in self.listening if other is not client for each in other.subscriptions]
        if sum(len(each.addresses) for each in (*elsewhere, *others, subscription)) > MAX_ADDRESSES:
            raise PytimbreError(f"all subscriptions together may cover {MAX_ADDRESSES} addresses at most")
        client.subscriptions = (*others, subscription)
        self._changed()

    def unsubscribe(self, sender: Sender, pattern: str) -> None:
        texts = {address.text for address in addresses.matching(pattern)}
        if not texts:
            raise addresses.Unknown(pattern)
        if client := self._known.get(sender):
            client.subscriptions = tuple(each for each in client.subscriptions if each.drop(texts))
            self._changed()

    def add_destination(self, destination: Client) -> None:
        self._destinations.append(destination)
        self._changed()

    def lapse(self, now: float) -> list[Sender]:
        """End the leases of those that have fallen silent. A reply port is remembered while there is room."""
        lapsed = [sender for sender, client in self._known.items() if client.lease and now - client.heard_at > LEASE_S]
        for sender in lapsed:
            client = self._known[sender]
            client.lease, client.subscriptions = 0, ()
            if client.to == sender:
                del self._known[sender]
        if lapsed:
            self._changed()
        return lapsed

    def _client(self, sender: Sender) -> Client:
        if sender not in self._known:
            if len(self._known) >= MAX_CLIENTS:
                self._make_room()
            self._known[sender] = Client(self._through, sender, time.monotonic())
        return self._known[sender]

    def _make_room(self) -> None:
        """A lease that guards something stays: without it, a note would outlive its patch."""
        playing = self.playing()
        spare = [
            (bool(client.lease), client.heard_at, sender)
            for sender, client in self._known.items()
            if not (client.lease and (client.subscriptions or client.to != sender or sender in playing))
        ]
        if not spare:
            raise PytimbreError(f"{MAX_CLIENTS} senders are known already")
        del self._known[min(spare)[2]]

    def _changed(self) -> None:
        self.listening = (*self._destinations, *(client for client in self._known.values() if client.subscriptions))
        self._on_change()

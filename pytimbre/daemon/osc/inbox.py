"""Where every transport hands its packets in. Their messages are dispatched now, or when their time comes."""

import time

from pytimbre.daemon.osc import wire
from pytimbre.daemon.osc.clients import Clients
from pytimbre.daemon.osc.dispatch import Dispatcher
from pytimbre.daemon.osc.error_replies import Refusals
from pytimbre.daemon.osc.requests import Request, Sender
from pytimbre.daemon.osc.schedule import Full, Schedule


class Inbox:
    def __init__(self, clients: Clients, schedule: Schedule, dispatcher: Dispatcher, refusals: Refusals) -> None:
        self._clients, self._schedule, self._dispatcher, self._refusals = clients, schedule, dispatcher, refusals

    def receive(self, packet: bytes, sender: Sender) -> None:
        now = time.perf_counter()
        self._clients.heard(sender, now)
        try:
            for message in self._schedule.sift(wire.parse(packet), sender, now):
                self._dispatcher.dispatch(Request(message.address, message.arguments, sender))
        except (wire.Malformed, Full) as error:
            self._refusals.refuse(Request(error.address, sender=sender), error)

    def dispatch_due(self) -> None:
        for request in self._schedule.take_due(time.perf_counter()):
            self._dispatcher.dispatch(request)

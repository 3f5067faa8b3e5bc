"""Where every transport hands its packets in. Their messages are dispatched now, or when their time comes."""

import time

from pytimbre.daemon.osc import wire
from pytimbre.daemon.osc.clients import Clients
from pytimbre.daemon.osc.dispatch import Dispatcher
from pytimbre.daemon.osc.error_replies import ErrorReplies
from pytimbre.daemon.osc.requests import Request, Sender
from pytimbre.daemon.osc.schedule import Schedule, ScheduleFullError


class Inbox:
    def __init__(self, clients: Clients, schedule: Schedule, dispatcher: Dispatcher, errors: ErrorReplies) -> None:
        self._clients, self._schedule, self._dispatcher, self._errors = clients, schedule, dispatcher, errors

    def receive(self, packet: bytes, sender: Sender) -> None:
        now = time.perf_counter()
        self._clients.notice_message(sender, now)
        try:
            for message in self._schedule.hold_timed(wire.parse(packet), sender, now):
                self._dispatcher.dispatch(Request(message.address, message.arguments, sender))
        except (wire.MalformedPacketError, ScheduleFullError) as error:
            self._errors.refuse(Request(error.address, sender=sender), error)

    def dispatch_due(self) -> None:
        for request in self._schedule.take_due(time.perf_counter()):
            self._dispatcher.dispatch(request)

"""Tells a sender, and the log, why a request was refused, at a rate that a flood cannot turn against the daemon."""

import logging

from pytimbre.daemon.osc import wire
from pytimbre.daemon.osc.addresses import ADDRESSES
from pytimbre.daemon.osc.advice import AddressedError
from pytimbre.daemon.osc.clients import Clients
from pytimbre.daemon.osc.requests import Request, Sender
from pytimbre.daemon.osc.values import Values
from pytimbre.daemon.supervision.rate_limit import RateLimit
from pytimbre.errors import PytimbreError

log = logging.getLogger("pytimbre")


class ErrorReplies:
    def __init__(self, clients: Clients, values: Values) -> None:
        self._clients, self._values = clients, values
        self._to_all, self._to_each = RateLimit(50, 200), dict[Sender, RateLimit]()
        # Together slower than the log's own limit, so that messages about the device still get through.
        self.lines, self._warnings = RateLimit(0.1, 10), RateLimit(0.2, 20)

    def refuse(self, request: Request, error: Exception) -> None:
        """May be called from any thread."""
        if not isinstance(error, PytimbreError):
            log.error("%s failed.", request.address, exc_info=error)
            error = PytimbreError(f"failed inside the daemon: {type(error).__name__}")
        if request.cause and not request.sender:
            request, error = request.cause, PytimbreError(f"{self._in_words(request.address)}: {error}")
        if request.sender is None:
            if self._warnings.allows():
                log.warning("%s: %s", self._in_words(request.address), error)
            return
        if request.patch_object and (client := self._clients.find(request.sender)):
            # The patch object shows the refused value until it is sent the one in force.
            for subscription in client.subscriptions:
                if subscription.patch_object is request.patch_object:
                    subscription.send_all_again()
        if len(self._to_each) > 1024:
            self._to_each.clear()
        limit = self._to_each.get(request.sender) or self._to_each.setdefault(request.sender, RateLimit(10, 100))
        if limit.allows() and self._to_all.allows():
            words = error.for_a_panel() if request.patch_object and isinstance(error, AddressedError) else str(error)
            self._clients.reply(request.sender, wire.encode("/daemon/error", request.address, words))
            if self.lines.allows():
                log.info("Refused %r: %s", request.address, ascii(str(error))[1:-1])

    def _in_words(self, address: str) -> str:
        """For an address that the daemon has made up itself, and that a panel may show."""
        if not (found := ADDRESSES.get(address)):
            return address
        member = found.member.name.replace("_", " ")
        return member if found.instance == "daemon" else f"the {member} of {self._values.shown_name(found.instance)}"

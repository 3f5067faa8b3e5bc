"""What every object is given, and how a member finds its handler."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pytimbre.daemon import addresses, wire
from pytimbre.daemon.clients import Clients
from pytimbre.daemon.clock import FrameClock
from pytimbre.daemon.limits import RateLimit
from pytimbre.daemon.listener import Listener
from pytimbre.daemon.server import Request, Server
from pytimbre.daemon.workers import Chores
from pytimbre.engine.engine import NOW, Engine
from pytimbre.errors import PytimbreError

VALUES_PER_S = 50_000


@dataclass(frozen=True)
class Services:
    engine: Engine
    server: Server
    clients: Clients
    listener: Listener
    clock: FrameClock
    library: Path | None
    files: Chores  # small files, in order: what was saved can be loaded by the next message
    recordings: Chores  # whose analysis may take a while
    _answers: RateLimit = field(default_factory=lambda: RateLimit(VALUES_PER_S, VALUES_PER_S))

    def afford(self, values: float) -> None:
        """A short question can have a long answer, and a flood of those would hold up notes and streams."""
        if values > 1 and not self._answers.allows(values):
            raise PytimbreError(f"more than {VALUES_PER_S:,} values a second are asked for; subscribe instead")

    def reply(self, request: Request, address: str, *arguments: Any) -> None:
        if request.sender:
            self.clients.reply(request.sender, wire.encode(address, *arguments))

    def later(self, chores: Chores, request: Request, chore: Callable[[], None]) -> None:
        chores.add(chore, lambda error: self.server.refuse(request, error))

    def frame_of(self, request: Request) -> int:
        return self.clock.frame_at(request.due) if request.due else NOW


class OscObject:
    """A command `name` goes to the method `on_name`, and every setting to `change`."""

    def __init__(self, instance: str, services: Services) -> None:
        self.instance, self.services = instance, services
        self.kind = addresses.INSTANCES[instance]
        self.index = self.kind.instances.index(instance)
        self.settings = self.kind.defaults()
        self._commands = {name: getattr(self, f"on_{name}") for name in self.kind.of_kind("command")}

    def handle(self, member: str, arguments: list[Any], request: Request) -> None:
        if command := self._commands.get(member):
            command(request, *arguments)
        else:
            self.change(member, arguments[0], request)

    def change(self, name: str, value: Any, request: Request) -> None:
        self.settings[name] = value

    def restore(self, name: str, value: Any) -> None:
        """Take a preset's value for one setting, leaving the others alone."""
        self.change(name, value, Request(None, f"/{self.instance}/{name}"))

"""What every object is given, and how a member finds its handler."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pytimbre.daemon.audio.frame_clock import FrameClock
from pytimbre.daemon.listening.analysis_queue import AnalysisQueue
from pytimbre.daemon.osc import addresses, wire
from pytimbre.daemon.osc.clients import Clients
from pytimbre.daemon.osc.dispatch import FollowUps
from pytimbre.daemon.osc.error_replies import ErrorReplies
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.values import Values, with_mapping
from pytimbre.daemon.ownership.safe_settings import SafeSettings
from pytimbre.daemon.ownership.starting_points import StartingPoints
from pytimbre.daemon.supervision.control_thread import ControlThread
from pytimbre.daemon.supervision.rate_limit import RateLimit
from pytimbre.daemon.supervision.workers import BackgroundJobs
from pytimbre.engine.engine import NOW, Engine
from pytimbre.errors import PytimbreError

VALUES_PER_S = 50_000


@dataclass(frozen=True)
class Services:
    engine: Engine
    values: Values
    clients: Clients
    errors: ErrorReplies
    control: ControlThread
    analysis_queue: AnalysisQueue
    library: Path | None
    safe: SafeSettings
    starting_points: StartingPoints
    clock: FrameClock = field(default_factory=FrameClock)
    # Small files, in order: what was saved can be loaded by the next message.
    files: BackgroundJobs = field(default_factory=lambda: BackgroundJobs("files"))
    # Recordings, whose analysis may take a while.
    recordings: BackgroundJobs = field(default_factory=lambda: BackgroundJobs("recordings"))
    # The curves that presets name, which must not hold up a load that a user waits for.
    preloads: BackgroundJobs = field(default_factory=lambda: BackgroundJobs("preloads"))
    _answers: RateLimit = field(default_factory=lambda: RateLimit(VALUES_PER_S, VALUES_PER_S))

    def charge_for_values(self, values: float) -> None:
        """A short question can have a long answer, and a flood of those would hold up notes and streams."""
        if values > 1 and not self._answers.allows(values):
            raise PytimbreError(f"more than {VALUES_PER_S:,} values a second are asked for; subscribe instead")

    def reply(self, request: Request, address: str, *arguments: Any) -> None:
        if request.sender:
            self.clients.reply(request.sender, wire.encode(address, *arguments))

    def is_from_others(self, request: Request) -> bool:
        """Whether a script, a control surface or the page sent it. What they set outlasts a take-over."""
        return bool(request.sender) and not self.clients.is_from_a_patch(request)

    def in_background(self, jobs: BackgroundJobs, request: Request, job: Callable[[], None]) -> None:
        jobs.add(job, lambda error: self.errors.refuse(request, error))

    def frame_of(self, request: Request) -> int:
        return self.clock.frame_at(request.due) if request.due else NOW


class OscObject:
    """A command `name` goes to the method `on_name`, and every setting to `change`."""

    def __init__(self, instance: str, services: Services) -> None:
        self.instance, self.services = instance, services
        self.kind = addresses.INSTANCES[instance]
        self.index = self.kind.instances.index(instance)
        self.settings = services.values.settings[instance]
        self._commands = {name: getattr(self, f"on_{name}") for name in self.kind.of_kind("command")}

    def handle(self, member: str, arguments: list[Any], request: Request) -> FollowUps:
        if command := self._commands.get(member):
            return command(request, *arguments)
        follow_ups = self.change(member, arguments[0], request)
        if not self.kind.members[member].played and member != "curve":  # which its slot reports, since it loads later
            self.notice_set([*with_mapping(self.instance, member), *self.kind.members[member].selects], request)
        return follow_ups

    def notice_set(self, names: Iterable[str], request: Request) -> None:
        if self.services.is_from_others(request):
            self.services.starting_points.notice_set_by_others(
                self.instance, {name: self.settings[name] for name in names}
            )
        elif request.sender and self.instance not in self.services.values.holdings:
            self.services.values.ever_held.discard(self.instance)  # an open patch uses it by its plain address

    @property
    def busy(self) -> bool:
        """In use, though perhaps nobody holds it: so it is not handed out as a free one."""
        return False

    def back_to_start(self, request: Request, but: Container[str] = ()) -> Iterator[Request]:
        starting_points = self.services.starting_points
        if request.takes_over:
            self.services.safe.forget_patches(self.instance)
        if not request.takes_over or self.services.values.holding(self.instance).name:
            starting_points.forget_others(self.instance, self.settings)
        for name, value in starting_points.of(self.instance).items():
            if name not in but and (self.settings[name] != value or name == "curve"):  # another may still be loading
                yield Request(f"/{self.instance}/{name}", (value,), recalled=True)

    def forget_input(self, name: str) -> None:
        """After a panic, a take-over must not bring back an input that another program had chosen."""
        if self.services.starting_points.set_by_others(self.instance).get(name, "").startswith("input"):
            self.services.starting_points.forget_others(self.instance, [name])

    def mark_start(self) -> None:
        """The settings as they are now are those to go back to."""
        self.services.starting_points.mark_start(self.instance, self.settings)

    def change(self, name: str, value: Any, request: Request) -> FollowUps:
        self.settings[name] = value
        return None

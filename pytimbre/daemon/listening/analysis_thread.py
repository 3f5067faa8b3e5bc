"""The analysis thread: hears the sources, steers the followers, prompts the voices, and sends the streams.

If it is late, a value or a cutoff is late; the audio never is.
"""

import time
from collections import defaultdict
from collections.abc import Mapping, Sequence

from pytimbre import schema
from pytimbre.analysis.pitch.ranges import pitch_range
from pytimbre.analysis.rhythm import hits
from pytimbre.brightness.follower import STEP_S
from pytimbre.daemon.listening.analysis_queue import Desk, Event, Question
from pytimbre.daemon.listening.follower_control import Steering
from pytimbre.daemon.listening.source_analyzer import Ear
from pytimbre.daemon.listening.voice_control import Prompter
from pytimbre.daemon.osc.clients import LEASE_S, Clients
from pytimbre.daemon.osc.values import Values
from pytimbre.daemon.supervision.workers import Worker

_SOURCE = schema.load("source")
# What a subscription to each member asks of an ear: a stream by its name, or one of _URGENT.
_NEEDS = {name: name for name in _SOURCE.of_kind("stream")} | {
    name: "hits" if name in hits.EVENTS else "notes" for name in _SOURCE.of_kind("event")
}
_URGENT = {"notes", "hits", "sound"}
_IDLE_S = 1.0
_LONGEST_STEP_S = 0.05  # a slow subscription must not let the rings overflow
_WARM_UP_S = 0.12  # before a descriptor that was not being computed has a value
_WARM_UP_LOUDNESS_S = 0.5


class Listener:
    def __init__(
        self,
        desk: Desk,
        ears: Mapping[str, Ear],
        steerings: Sequence[Steering],
        prompters: Sequence[Prompter],
        clients: Clients,
        values: Values,
    ) -> None:
        self._desk, self._ears, self._steerings, self._clients, self._values = desk, ears, steerings, clients, values
        self._prompters = prompters
        self._prompting: list[Prompter] = []
        self.worker = Worker("analysis", self._step, recover=self._recover, bell=desk.bell)
        self._asked: dict[tuple[str, str], tuple[float, float]] = {}  # when a descriptor is ready, and when it lapses
        self._active: list[tuple[str, Ear]] = []
        self._last = self._next = time.perf_counter()

    def _step(self) -> float:
        desk = self._desk
        for _ in range(len(desk.calls)):
            desk.calls.popleft()()
        now = time.perf_counter()
        while desk.questions:
            self._take_up(desk.questions.popleft(), now)
        seconds, self._last = now - self._last if desk.attended else 0.0, now
        if desk.stale or any(now > lapses for _, lapses in self._asked.values()):
            self._assign(now)
        events: list[Event] = []
        for instance, ear in self._active:
            ear.listen(now)
            events += [Event(instance, member, arguments) for member, arguments in ear.messages()]
            events += [Event(instance, hits.EVENTS[hit.band], (hit.strength,), rms=hit.rms) for hit in ear.hits]
        for steering in self._steerings:
            steering.steer(seconds)
        for prompter in self._prompting:
            prompter.prompt(seconds)
            if not prompter.in_use:
                desk.stale = True
        events += [desk.events.popleft() for _ in range(len(desk.events))]
        for _ in range(len(desk.answers)):
            ready, answer = desk.answers.popleft()
            answer() if ready <= now else desk.answers.append((ready, answer))
        due = self._publish(now, events)
        if desk.attended:
            self._next = max(self._next + STEP_S, now + 0.5 * STEP_S)
            due = self._next = min(self._next, now + STEP_S)
        longest = _LONGEST_STEP_S if self._active else _IDLE_S
        # Always a short sleep, so that however much is asked for, the socket's thread gets its turn.
        return max(min(due, now + longest) - time.perf_counter(), 0.001)

    def _take_up(self, question: Question, now: float) -> None:
        ready = 0.0
        for _, instance, member in question.wanted:
            key = (instance, member.name)
            if instance in self._ears:
                warm_up = _WARM_UP_LOUDNESS_S if member.name == "loudness" else _WARM_UP_S
                fresh = key not in self._asked and not self._ears[instance].computes(member.name)
                self._asked[key] = (now + warm_up if fresh else self._asked.get(key, (0.0,))[0], now + LEASE_S)
                ready = max(ready, self._asked[key][0])
                if fresh:
                    self._desk.stale = True
        self._desk.answers.append((ready, question.answer))

    def _publish(self, now: float, events: list[Event]) -> float:
        due = float("inf")
        for client in self._clients.listening:
            for subscription in client.subscriptions:
                told = [
                    message
                    for instance, member, arguments, but, rms in events
                    if but is not client
                    for message in subscription.event(instance, member, arguments, rms)
                ]
                for datagram in subscription.datagrams(told + subscription.frame(now + 0.001, self._values)):
                    client.send(datagram)
                due = min(due, subscription.due)
        return due

    def _assign(self, now: float) -> None:
        self._desk.stale = False
        self._asked = {key: times for key, times in self._asked.items() if now <= times[1]}
        wanted: dict[str, set[str]] = defaultdict(set)
        for instance, name in self._asked:
            wanted[instance].add(name)
        for client in self._clients.listening:
            for subscription in client.subscriptions:
                for _, instance, member in subscription.addresses:
                    if instance in self._ears and member.name in _NEEDS:
                        wanted[instance].add(_NEEDS[member.name])
        for needy in [each.needs() for each in self._steerings] + [each.needs() for each in self._prompters]:
            for instance, needs in needy.items():
                wanted[instance] |= needs
        for instance, ear in self._ears.items():
            names, settings = wanted[instance], self._values.settings[instance]
            hearing = pitch_range(settings["range"]), settings["full_scale"]
            ear.want(names - _URGENT, *hearing, notes="notes" in names, hits="hits" in names, sound="sound" in names)
        self._active = [(instance, ear) for instance, ear in self._ears.items() if ear.active]
        self._prompting = [prompter for prompter in self._prompters if prompter.in_use]
        self._desk.attended = bool(self._prompting) or any(names & _URGENT for names in wanted.values())

    def _recover(self) -> None:
        for ear in self._ears.values():
            ear.reset()
        for prompter in self._prompters:
            prompter.lose_the_note()
        self._desk.stale = True

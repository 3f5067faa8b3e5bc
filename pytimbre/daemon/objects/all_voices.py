"""What is done to all the voices and followers at once."""

import math
from collections.abc import Sequence

from pytimbre import midi
from pytimbre.daemon.objects.clarinet import Clarinet, Programs
from pytimbre.daemon.objects.follower import Follower
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.schedule import Schedule
from pytimbre.engine.engine import Engine
from pytimbre.engine.state import EVENT_SLOTS, Action
from pytimbre.wind.mpe_zones import ZonesBySender


class AllVoices:
    def __init__(
        self,
        engine: Engine,
        schedule: Schedule,
        clarinets: Sequence[Clarinet],
        followers: Sequence[Follower],
        programs: Programs,
    ) -> None:
        self._engine, self._schedule, self._programs = engine, schedule, programs
        self._clarinets, self._followers = clarinets, followers
        self._zones = ZonesBySender()  # of the ports

    def receive_from_port(self, port: str, message: midi.TimedMidi) -> None:
        if message.status == midi.SYSTEM_EXCLUSIVE:
            for clarinet in self._clarinets:
                if clarinet.settings["channel"] != "none":
                    clarinet.receive_midi(port, message)
            return
        reached_a_voice = False
        for each in self._zones.of(port).spread(message):
            for clarinet in self._clarinets:
                if clarinet.player.receives(each.channel):
                    reached_a_voice = True
                    clarinet.receive_midi(port, each)
        for follower in self._followers:
            if follower.settings["channel"] in ("all", str(message.channel)):
                follower.on_midi(Request(port), message.status, message.first, message.second)
        if reached_a_voice and message.kind == midi.PROGRAM:
            self._programs.change(message.first + 1, Request(port))

    def run_timers(self, now: float) -> float:
        """Make up for lost events, and sound slurs that have waited long enough. Returns when to come again."""
        again = math.inf
        for clarinet in self._clarinets:
            player = clarinet.player
            if player.lost_events and self._engine.free_event_slots > EVENT_SLOTS // 2:
                player.resend_settings()
            if player.wind.deadline <= now:
                player.wind.run_timers(now)
            again = min(again, player.wind.deadline)
        return again

    def refresh_status(self) -> None:
        for clarinet in self._clarinets:
            clarinet.settings["reach"] = self._engine.reach(clarinet.index)

    def origins(self) -> set[object]:
        """The senders, patch objects and ports that hold a note or a control."""
        return {origin for clarinet in self._clarinets for origin in clarinet.player.wind.origins}

    def forget(self, origin: object) -> None:
        self._zones.forget(origin)
        for clarinet in self._clarinets:
            clarinet.forget(origin)

    def panic(self) -> None:
        self._schedule.drop_all()
        self._programs.cancel()
        self._engine.post(Action.PANIC)
        for clarinet in self._clarinets:
            clarinet.silence()
        for follower in self._followers:
            follower.silence()

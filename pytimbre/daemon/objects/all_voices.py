"""What is done to all the voices and followers at once."""

import math
from collections.abc import Callable, Sequence

from pytimbre import midi
from pytimbre.daemon.objects.base import Services
from pytimbre.daemon.objects.clarinet import Clarinet
from pytimbre.daemon.objects.follower import Follower
from pytimbre.daemon.objects.foot_switch import FootSwitch
from pytimbre.daemon.osc.requests import Request
from pytimbre.daemon.osc.schedule import Schedule
from pytimbre.engine.state import EVENT_SLOTS, Action
from pytimbre.wind.mpe_zones import ZonesBySender


class AllVoices:
    def __init__(
        self,
        services: Services,
        schedule: Schedule,
        clarinets: Sequence[Clarinet],
        followers: Sequence[Follower],
        foot_switch: FootSwitch,
        dispatch: Callable[[Request], None],
    ) -> None:
        self._engine, self._values, self._schedule = services.engine, services.values, schedule
        self._foot_switch, self._dispatch = foot_switch, dispatch
        self._clarinets, self._followers = clarinets, followers
        self._zones = ZonesBySender()  # of the ports
        self.notice_holdings()

    def receive_from_port(self, port: str, message: midi.TimedMidi) -> None:
        if message.status == midi.SYSTEM_EXCLUSIVE:
            for clarinet in self._clarinets:
                if clarinet.settings["channel"] != "none":
                    clarinet.receive_midi(port, message)
            return
        if (steps := self._foot_switch.receive(message)) is not None:
            for step in steps:
                self._dispatch(step)
            return
        reached_a_voice = False
        for each in self._zones.of(port).spread(message):
            for clarinet in self._receivers(each.channel):
                reached_a_voice = True
                clarinet.receive_midi(port, each)
        for follower in self._followers:
            if follower.settings["channel"] in ("all", str(message.channel)):
                follower.on_midi(Request(port), message.status, message.first, message.second)
        if reached_a_voice and message.kind == midi.PROGRAM:
            self._dispatch(Request("/daemon/program", (message.first + 1,)))

    def _receivers(self, channel: int) -> list[Clarinet]:
        """A piece's named voice is not doubled by a voice outside the piece that merely has the channel's number."""
        receivers = [each for each in self._clarinets if each.player.receives(channel)]
        if len(receivers) < 2 or not any(self._values.holding(each.instance).channel for each in receivers):
            return receivers
        return [
            each
            for each in receivers
            if self._values.holding(each.instance).piece
            or each.settings["channel"] != "own"
            or each.player.wind.holds_midi
        ]

    def notice_holdings(self) -> None:
        for clarinet in self._clarinets:
            clarinet.player.set_own_channel(self._values.holding(clarinet.instance).channel or clarinet.index + 1)
            clarinet.show_leader()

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

    def refresh_status(self, now: float) -> None:
        self._foot_switch.run_timers(now)
        for clarinet in self._clarinets:
            clarinet.refresh_status(now)

    def origins(self) -> set[object]:
        """The senders, patch objects and ports that hold a note or a control."""
        return {origin for clarinet in self._clarinets for origin in clarinet.player.wind.origins}

    def forget(self, origin: object) -> None:
        self._zones.forget(origin)
        for clarinet in self._clarinets:
            clarinet.forget(origin)

    def panic(self) -> None:
        self._schedule.drop_all()
        self._engine.post(Action.PANIC)
        for clarinet in self._clarinets:
            clarinet.silence()
        for follower in self._followers:
            follower.silence()

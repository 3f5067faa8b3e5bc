"""MPE zones: a message for a whole zone is copied to each of its channels."""

from pytimbre import midi
from pytimbre.midi import TimedMidi
from pytimbre.wind.controller_merging import MAX_SENDERS
from pytimbre.wind.registered_parameters import BEND_RANGE, MPE_ZONE, Parameters, entry

LOWER, UPPER = 1, 16  # the master channels


class Zones:
    """The lower and upper zone of one port."""

    def __init__(self) -> None:
        self._members = {LOWER: range(0), UPPER: range(0)}
        self._parameters = {channel: Parameters() for channel in range(1, 17)}

    def master_of(self, channel: int) -> int | None:
        return next((master for master, members in self._members.items() if channel in members), None)

    def spread(self, message: TimedMidi) -> list[TimedMidi]:
        """The message, and its copies."""
        if message.kind not in (midi.CONTROL, midi.PRESSURE, midi.PITCH_BEND):
            return [message]
        channel, parameters = message.channel, self._parameters[message.channel]
        master = self.master_of(channel)
        members = self._members.get(channel, ())
        if message.kind != midi.CONTROL or not parameters.takes(message.first):
            return [message, *(_on(member, message, from_master=True) for member in members)]
        changed = parameters.receive(message.first, message.second)
        if changed == MPE_ZONE:
            return self._configure(message) if channel in self._members and message.first == midi.CC_DATA else []
        if changed is None or not (members or (master and changed == BEND_RANGE)):
            return [message]
        # One member's bend range is every member's.
        others = members or [each for each in self._members[master or channel] if each != channel]
        copies = (_on(other, message, from_master=bool(members)) for other in others)
        return [message, *(each for copy in copies for each in entry(copy, changed, parameters.values[changed]))]

    def _configure(self, message: TimedMidi) -> list[TimedMidi]:
        """The newer zone takes channels from the other. Each channel gets a message that says if it is a member."""
        master, other, count = message.channel, LOWER + UPPER - message.channel, min(message.second, 15)
        before = {channel: self.master_of(channel) for channel in self._parameters}
        left = min(len(self._members[other]), max(14 - count, 0)) if count else len(self._members[other])
        for each, size in ((master, count), (other, left)):
            self._members[each] = range(2, 2 + size) if each == LOWER else range(16 - size, 16)
        return [
            message_for_channel
            for channel, was in before.items()
            if (now := self.master_of(channel)) != was or now == master
            for message_for_channel in entry(_on(channel, message, from_master=True), MPE_ZONE, bool(now) << 7)[:3]
        ]


class ZonesBySender:
    """Each port or program sets up zones of its own. Past `limit`, the one silent longest is forgotten."""

    def __init__(self, limit: int | None = MAX_SENDERS) -> None:
        self._limit = limit
        self._zones: dict[object, Zones] = {}  # the most recently used last

    def of(self, sender: object) -> Zones:
        zones = self._zones[sender] = self._zones.pop(sender) if sender in self._zones else Zones()
        if self._limit and len(self._zones) > self._limit:
            del self._zones[next(iter(self._zones))]
        return zones

    def forget(self, sender: object) -> None:
        self._zones.pop(sender, None)


def _on(channel: int, message: TimedMidi, *, from_master: bool) -> TimedMidi:
    return message._replace(status=message.kind + channel - 1, from_master=from_master)

"""The tracks of a MIDI file, byte by byte.

mido checks every event, and so refuses a file over a key signature that nobody plays. This looks only at what sounds.
"""

from collections.abc import Iterator

from pytimbre import midi
from pytimbre.midi import TimedMidi

TEMPO = 0xF5  # a status that MIDI leaves undefined; `first` is in microseconds a beat
_TRACK = b"MTrk"
_META, _META_PORT, _META_END, _META_TEMPO = 0xFF, 0x21, 0x2F, 0x51
_SYSTEM_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}  # of data, in messages that have no place in a file but get into some

Events = list[tuple[int, TimedMidi]]  # with their ticks


def tracks(data: bytes, start: int) -> Iterator[tuple[Events, str]]:
    """Each with words for its damage, if it has any. `start` is where the header lies."""
    while start + 8 <= len(data):
        stated = start + 8 + int.from_bytes(data[start + 4 : start + 8], "big")
        is_track = data[start : start + 4] == _TRACK
        # A length is believed only if another chunk or the end of the file is found there.
        believed = stated == len(data) or (len(name := data[stated : stated + 4]) == 4 and name.isalpha())
        end = stated if believed else found if (found := data.find(_TRACK, start + 8)) >= 0 else len(data)
        if is_track:
            yield _Track(data[start + 8 : end]).read()
        start = end


class _Track:
    def __init__(self, data: bytes) -> None:
        self._data, self._place = data, 0
        self._running = self._port = 0
        self._exclusive = b""  # of a message that goes on in a later event

    def read(self) -> tuple[Events, str]:
        events: Events = []
        tick, due, damage = 0, 0, ""
        try:
            while self._place < len(self._data):
                due = tick + self._number()
                message, tick = self._event(), due
                if message and message.status == midi.END_OF_TRACK:
                    break
                if message:
                    events.append((tick, message._replace(port=self._port) if self._port else message))
        except IndexError:
            is_only_its_ending = self._data.endswith((b"\xff", b"\xff\x2f"))
            tick, damage = (due, "") if is_only_its_ending else (tick, "is cut off")
        except ValueError as error:
            damage = str(error)
        return [*events, (tick, TimedMidi(0.0, midi.END_OF_TRACK, 0))], damage

    def _byte(self) -> int:
        self._place += 1
        return self._data[self._place - 1]

    def _number(self) -> int:
        number = 0
        for _ in range(4):
            number = number << 7 | (byte := self._byte()) & 127
            if byte < 128:
                return number
        raise ValueError("has a time or a length that never ends")

    def _counted(self) -> bytes:
        length = self._number()
        self._place += length
        if self._place > len(self._data):
            raise IndexError
        return self._data[self._place - length : self._place]

    def _event(self) -> TimedMidi | None:
        status = self._byte()
        if status < midi.NOTE_OFF:  # some programs let a running status run on over meta events
            if not self._running:
                raise ValueError("has data with no status")
            status, self._place = self._running, self._place - 1
        if status < midi.SYSTEM:
            self._running, first = status, min(self._byte(), 127)
            second = 0 if midi.kind_of(status) in (midi.PROGRAM, midi.PRESSURE) else min(self._byte(), 127)
            return TimedMidi(0.0, status, first, second)
        if status == _META:
            return self._meta(self._byte(), self._counted())
        if status in (midi.SYSTEM_EXCLUSIVE, midi.END_OF_EXCLUSIVE):
            so_far = b"\xf0" if status == midi.SYSTEM_EXCLUSIVE else self._exclusive
            whole = (so_far + self._counted())[: midi.MAX_EXCLUSIVE_BYTES]
            is_one = whole.startswith(b"\xf0")
            self._exclusive = whole if is_one and not whole.endswith(b"\xf7") else b""
            return midi.exclusive(0.0, whole) if is_one and not self._exclusive else None
        self._place += _SYSTEM_BYTES.get(status, 0)
        return None

    def _meta(self, kind: int, body: bytes) -> TimedMidi | None:
        if kind == _META_PORT and body:
            self._port = body[0]
        elif kind == _META_TEMPO and (tempo := int.from_bytes(body[:3], "big")):
            return TimedMidi(0.0, TEMPO, tempo)
        return TimedMidi(0.0, midi.END_OF_TRACK, 0) if kind == _META_END else None

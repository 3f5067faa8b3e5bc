"""The tracks of a MIDI file, byte by byte.

mido checks every event, and so refuses a file over a key signature that nobody plays. This looks only at what sounds.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pytimbre import midi
from pytimbre.midi import TimedMidi

TEMPO = 0xF5  # a status that MIDI leaves undefined; `first` is in microseconds a beat
TRACK = b"MTrk"
_META, _META_PORT, _META_END, _META_TEMPO = 0xFF, 0x21, 0x2F, 0x51
_SYSTEM_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}  # data bytes of messages that do not belong in a file, but occur in some

Events = list[tuple[int, TimedMidi]]  # each message with its tick


class Track(NamedTuple):
    events: Events
    damage: str
    stored: list[tuple[int, bytes, TimedMidi | None]]  # every event but the end: its tick, its bytes, and its message


def chunks(data: bytes, start: int) -> Iterator[tuple[bytes, bytes]]:
    """Yields each chunk's name and contents. `start` is the offset of the file's header."""
    while start + 8 <= len(data):
        stated = start + 8 + int.from_bytes(data[start + 4 : start + 8], "big")
        # A length is trusted only if another chunk or the end of the file is found there.
        trusted = stated == len(data) or (len(name := data[stated : stated + 4]) == 4 and name.isalpha())
        end = stated if trusted else found if (found := data.find(TRACK, start + 8)) >= 0 else len(data)
        yield data[start : start + 4], data[start + 8 : end]
        start = end


def read_track(contents: bytes, *, keep_bytes: bool = False) -> Track:
    return _Parser(contents).read(keep_bytes)


class _Parser:
    def __init__(self, data: bytes) -> None:
        self._data, self._position = data, 0
        self._running_status = self._port = 0
        self._exclusive = b""  # the start of a system-exclusive message that continues in a later event

    def read(self, keep_bytes: bool) -> Track:
        events: Events = []
        stored: list[tuple[int, bytes, TimedMidi | None]] = []
        tick, next_tick, damage = 0, 0, ""
        try:
            while self._position < len(self._data):
                next_tick = tick + self._variable_length()
                start, message, tick = self._position, self._event(), next_tick
                if message and message.status == midi.END_OF_TRACK:
                    break
                if message:
                    events.append((tick, message := message._replace(port=self._port) if self._port else message))
                if keep_bytes:
                    status = bytes([self._running_status]) if self._data[start] < midi.NOTE_OFF else b""
                    stored.append((tick, status + self._data[start : self._position], message))
        except IndexError:
            only_end_is_missing = self._data.endswith((b"\xff", b"\xff\x2f"))
            tick, damage = (next_tick, "") if only_end_is_missing else (tick, "is cut off")
        except ValueError as error:
            damage = str(error)
        return Track([*events, (tick, TimedMidi(0.0, midi.END_OF_TRACK, 0))], damage, stored)

    def _byte(self) -> int:
        self._position += 1
        return self._data[self._position - 1]

    def _variable_length(self) -> int:
        number = 0
        for _ in range(4):
            number = number << 7 | (byte := self._byte()) & 127
            if byte < 128:
                return number
        raise ValueError("has a damaged time or length")

    def _sized_bytes(self) -> bytes:
        length = self._variable_length()
        self._position += length
        if self._position > len(self._data):
            raise IndexError
        return self._data[self._position - length : self._position]

    def _event(self) -> TimedMidi | None:
        status = self._byte()
        if status < midi.NOTE_OFF:  # some programs let a running status run on over meta events
            if not self._running_status:
                raise ValueError("has data with no status byte")
            status, self._position = self._running_status, self._position - 1
        if status < midi.SYSTEM:
            self._running_status, first = status, min(self._byte(), 127)
            second = 0 if midi.kind_of(status) in (midi.PROGRAM, midi.PRESSURE) else min(self._byte(), 127)
            return TimedMidi(0.0, status, first, second)
        if status == _META:
            return self._meta(self._byte(), self._sized_bytes())
        if status in (midi.SYSTEM_EXCLUSIVE, midi.END_OF_EXCLUSIVE):
            so_far = b"\xf0" if status == midi.SYSTEM_EXCLUSIVE else self._exclusive
            whole = (so_far + self._sized_bytes())[: midi.MAX_EXCLUSIVE_BYTES]
            is_exclusive = whole.startswith(b"\xf0")
            self._exclusive = whole if is_exclusive and not whole.endswith(b"\xf7") else b""
            return midi.exclusive(0.0, whole) if is_exclusive and not self._exclusive else None
        self._position += _SYSTEM_BYTES.get(status, 0)
        return None

    def _meta(self, kind: int, body: bytes) -> TimedMidi | None:
        if kind == _META_PORT and body:
            self._port = body[0]
        elif kind == _META_TEMPO and (tempo := int.from_bytes(body[:3], "big")):
            return TimedMidi(0.0, TEMPO, tempo)
        return TimedMidi(0.0, midi.END_OF_TRACK, 0) if kind == _META_END else None

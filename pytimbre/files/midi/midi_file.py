"""Standard MIDI files, as lists of messages against seconds."""

import io
import struct
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import mido

from pytimbre.errors import PytimbreError
from pytimbre.files.atomic import replacing
from pytimbre.files.midi import track_parser
from pytimbre.files.text import read_bytes
from pytimbre.midi import NOTE_OFF, NOTE_ON, PRESSURE, PROGRAM, TimedMidi

MAX_BYTES = 8 << 20
MAX_SECONDS = 4 * 3600
SUFFIXES = (".mid", ".midi", ".smf", ".kar", ".rmi")
_SIGNATURE, _SIGNATURE_WITHIN = b"MThd\0\0\0", 1024  # RIFF and MacBinary put their own header first
_DEFAULT_TEMPO = 500_000  # microseconds a beat
_TICKS_PER_BEAT = 960
_IN_SEQUENCE = 2  # the type of file whose tracks follow one another


class ScoreNote(NamedTuple):
    onset: float
    offset: float
    pitch: int
    velocity: int
    channel: int
    track: int
    port: int


def is_midi(path: Path) -> bool:
    """Judged by the suffix, so that a damaged MIDI file is reported as one, or else by the content."""
    if path.suffix.lower() in SUFFIXES:
        return True
    try:
        with path.open("rb") if path.is_file() else io.BytesIO() as file:
            return _SIGNATURE in file.read(_SIGNATURE_WITHIN)
    except OSError:
        return False


class MidiFile(NamedTuple):
    data: bytes  # from its header on
    messages: list[TimedMidi]  # channel and system-exclusive messages, and the end of each track
    tempo_map: list[tuple[float, int]]  # seconds and ticks, at both ends and at each change of tempo
    track_starts: list[int]  # in ticks; 0, unless the tracks follow one another


def read_midi(path: Path, remark: Callable[[str], None] = lambda _: None) -> list[TimedMidi]:
    return open_midi(path, remark).messages


def open_midi(path: Path, remark: Callable[[str], None]) -> MidiFile:
    """`remark` gets any warning of damage."""
    data = read_bytes(path, MAX_BYTES)
    start = data.find(_SIGNATURE[:4], 0, _SIGNATURE_WITHIN)
    if start < 0 or len(data) < start + 14:
        raise PytimbreError(f"{path} is not a MIDI file")
    form, _, division = struct.unpack_from(">HHh", data, start + 8)
    by_frames = division < 0  # SMPTE: frames a second, negated, then ticks a frame
    frames = -(division >> 8)
    ticks_per_unit = (30000 / 1001 if frames == 29 else frames) * (division & 0xFF) if by_frames else division
    if not ticks_per_unit:
        raise PytimbreError(f"{path} is damaged: its header gives no length for a tick")

    ticked: list[tuple[int, TimedMidi]] = []
    starts = []
    tracks = (contents for name, contents in track_parser.chunks(data, start) if name == track_parser.TRACK)
    for number, (events, damage, _) in enumerate(map(track_parser.read_track, tracks)):
        if damage:
            remark(f"track {number + 1} {damage}; it is played up to that point")
        begins = ticked[-1][0] if form == _IN_SEQUENCE and ticked else 0
        starts.append(begins)
        ticked += [(begins + tick, message._replace(track=number)) for tick, message in events]
    ticked.sort(key=lambda entry: entry[0])

    unit_s = 1.0 if by_frames else _DEFAULT_TEMPO / 1e6
    messages, tempo_map, time, last_tick = [], [(0.0, 0)], 0.0, 0
    for tick, message in ticked:
        time, last_tick = time + (tick - last_tick) * unit_s / ticks_per_unit, tick
        if message.status == track_parser.TEMPO:
            unit_s = unit_s if by_frames else message.first / 1e6
            tempo_map.append((time, tick))
        elif time <= MAX_SECONDS:
            messages.append(message._replace(time=time))
        elif message.is_note:
            raise PytimbreError(f"{path} lasts longer than the limit of {MAX_SECONDS // 3600} hours")
    return MidiFile(data[start:], messages, [*tempo_map, (time, last_tick)], starts)


def paired_notes(messages: Sequence[TimedMidi]) -> dict[tuple[int, int | None], ScoreNote]:
    """Each note, in order of onset, keyed by the indices of its note-on and note-off in `messages`.

    Overlapping notes of one pitch end in the order that they began. One that never ends lasts to the end.
    """
    open_notes: dict[tuple[int, int, int], list[int]] = {}
    ends: dict[int, int | None] = {}
    for index, message in enumerate(messages):
        if message.kind == NOTE_ON and message.second:
            open_notes.setdefault((message.port, message.channel, message.first), []).append(index)
            ends[index] = None
        elif message.kind in (NOTE_OFF, NOTE_ON) and (
            waiting := open_notes.get((message.port, message.channel, message.first))
        ):
            own = next((start for start in waiting[:16] if messages[start].track == message.track), waiting[0])
            waiting.remove(own)
            ends[own] = index
    notes = {}
    for start, end in ends.items():
        on = messages[start]
        offset = max(messages[-1].time, on.time + 1) if end is None else messages[end].time
        notes[start, end] = ScoreNote(on.time, offset, on.first, on.second, on.channel, on.track, on.port)
    return notes


def write_midi(path: Path, messages: Iterable[TimedMidi]) -> None:
    track, last_tick = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=_DEFAULT_TEMPO)]), 0
    for message in sorted(messages, key=lambda each: each.time):
        tick = round(message.time * 1e6 / _DEFAULT_TEMPO * _TICKS_PER_BEAT)
        data = [message.status, message.first, message.second][: 2 if message.kind in (PROGRAM, PRESSURE) else 3]
        track.append(mido.Message.from_bytes(data, time=tick - last_tick))
        last_tick = tick
    with replacing(path) as scratch:
        mido.MidiFile(type=0, ticks_per_beat=_TICKS_PER_BEAT, tracks=[track]).save(scratch)

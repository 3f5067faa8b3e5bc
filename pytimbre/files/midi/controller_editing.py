"""Writes a copy of a MIDI file with some controllers replaced. Every other event keeps its bytes, tick and order."""

from collections import defaultdict
from collections.abc import Container, Sequence
from pathlib import Path

import numpy as np

from pytimbre.files.atomic import replacing
from pytimbre.files.midi import track_parser
from pytimbre.files.midi.midi_file import MidiFile
from pytimbre.midi import CONTROL, TimedMidi

Lane = tuple[int, int, int]  # a port, a channel and a controller's number

_END_OF_TRACK = b"\xff\x2f\0"


def write_with_controllers(file: MidiFile, path: Path, replaced: Container[Lane], added: Sequence[TimedMidi]) -> None:
    """`added` are controller messages in order of time, each with its track."""
    ticks = np.rint(np.interp([message.time for message in added], *np.transpose(file.tempo_map))).astype(int)
    by_track: dict[int, dict[int, dict[bytes, int]]] = defaultdict(lambda: defaultdict(dict))
    for tick, message in zip(ticks.tolist(), added, strict=True):
        # Of two values on one tick, only the later counts.
        by_track[message.track][tick - file.track_starts[message.track]][bytes(message[1:3])] = message.second
    pieces, number = [], 0
    for name, contents in track_parser.chunks(file.data, 0):
        if name == track_parser.TRACK:
            contents, number = _edited(contents, replaced, by_track[number]), number + 1
        pieces += [name, len(contents).to_bytes(4, "big"), contents]
    with replacing(path) as scratch:
        scratch.write_bytes(b"".join(pieces))


def _edited(contents: bytes, replaced: Container[Lane], added: dict[int, dict[bytes, int]]) -> bytes:
    track = track_parser.read_track(contents, keep_bytes=True)
    events: list[tuple[int, float, bytes]] = []
    first_note_at: dict[int, int] = {}
    for index, (tick, stored, message) in enumerate(track.stored):
        if not (message and message.kind == CONTROL and (message.port, message.channel, message.first) in replaced):
            events.append((tick, index, stored))
        if message and message.velocity:
            first_note_at.setdefault(tick, index)
    end = track.events[-1][0]
    for tick, values in added.items():
        # Just before a note, so that it starts with its value, and after any reset that comes first.
        place = first_note_at.get(tick, len(track.stored)) - 0.5
        events += [(min(tick, end), place, head + bytes([value])) for head, value in values.items()]
    pieces, last = [], 0
    for tick, _, stored in (*sorted(events), (end, 0, _END_OF_TRACK)):
        pieces += [_variable_length(tick - last), stored]
        last = tick
    return b"".join(pieces)


def _variable_length(number: int) -> bytes:
    higher = [128 | number >> shift & 127 for shift in (21, 14, 7) if number >> shift]
    return bytes([*higher, number & 127])

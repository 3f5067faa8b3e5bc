"""Deals the notes of a MIDI file out to voices."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field

from pytimbre.engine.state import VOICES
from pytimbre.files.midi import ScoreNote, paired_notes
from pytimbre.midi import CC_BREATH, CONTROL, NOTE_OFF, NOTE_ON, TimedMidi

_DRUM_CHANNEL, _DRUM_HIT_S = 10, 0.15
_TOGETHER_S = 0.03  # notes that start this close, and go on together, are a chord
_CHORD_OVERLAP_S = 0.06


@dataclass
class Parts:
    cues: list[tuple[int, TimedMidi]] = field(default_factory=list)  # each message with its voice, in order
    channels: dict[int, int] = field(default_factory=dict)  # voice: its MIDI channel
    remarks: list[str] = field(default_factory=list)


def deal(messages: Sequence[TimedMidi]) -> Parts:
    """A track's channel is one player, who slurs overlapping notes. Chords take further voices."""
    parts, notes = Parts(), paired_notes(messages)
    drums = [note.offset - note.onset for note in notes.values() if note.channel == _DRUM_CHANNEL]
    if 0 < len(drums) < len(notes) and statistics.median(drums) < _DRUM_HIT_S:
        notes = {places: note for places, note in notes.items() if note.channel != _DRUM_CHANNEL}
        parts.remarks.append(f"channel {_DRUM_CHANNEL} holds drums, and is left out")

    voices = _Voices(parts, {note.channel for note in notes.values()})
    placed: list[tuple[float, int, int, TimedMidi]] = []
    latest: dict[tuple[int, int], int] = {}
    for (start, end), note in notes.items():
        voice = voices.choose(note)
        # The earlier of two overlapping notes of one pitch must not end the later.
        earlier = latest.get((voice, note.pitch))
        if earlier is not None and placed[earlier][:2] > (note.onset, start):
            placed[earlier] = (note.onset, start - 1, voice, placed[earlier][3]._replace(time=note.onset))
        off = TimedMidi(note.offset, NOTE_OFF, note.pitch)
        placed += [(note.onset, start, voice, messages[start]), (off.time, end or len(messages), voice, off)]
        latest[voice, note.pitch] = len(placed) - 1

    # A set-up that zeroes the breath and never blows would silence the whole part.
    blown = {m.channel for m in messages if m.kind == CONTROL and m.first == CC_BREATH and m.second}
    for index, message in enumerate(messages):
        idle_breath = message.kind == CONTROL and message.first == CC_BREATH and message.channel not in blown
        if message.kind not in (NOTE_ON, NOTE_OFF) and not idle_breath:
            listeners = [voice for voice, channel in parts.channels.items() if channel == message.channel]
            placed += [(message.time, index, voice, message) for voice in listeners]
    parts.cues = [(voice, message) for _, _, voice, message in sorted(placed, key=lambda entry: entry[:2])]
    if voices.crowded:
        parts.remarks.append(f"the score needs more than {VOICES} voices, so some notes share one")
    return parts


class _Voices:
    def __init__(self, parts: Parts, channels: set[int]) -> None:
        self._parts = parts
        self._spare = [voice for voice in range(VOICES) if voice + 1 not in channels]
        self._of_part: dict[tuple[int, int], list[int]] = {}
        self._playing: dict[int, ScoreNote] = {}
        self._in_chord: set[int] = set()
        self.crowded = False

    def choose(self, note: ScoreNote) -> int:
        own = self._of_part.setdefault((note.track, note.channel), [])
        chord = [voice for voice in own if self._starts_with(self._playing[voice], note)]
        free = [voice for voice in own if voice not in chord and not self._holds_chord(voice, note)]
        if free:
            # A chord's voices each move to the nearest note; a lone line stays with its player.
            voice = min(free, key=lambda each: self._distance(each, note))
        else:
            voice = self._recruit(note.channel)
            own += [voice] * (voice not in own)
        self._in_chord.discard(voice)
        if chord:
            self._in_chord.update(chord, [voice])
        self._playing[voice] = note
        return voice

    def _distance(self, voice: int, note: ScoreNote) -> tuple[bool, int]:
        last = self._playing[voice]
        return note.onset - last.offset > _TOGETHER_S, abs(last.pitch - note.pitch)

    def _starts_with(self, other: ScoreNote, note: ScoreNote) -> bool:
        together = min(other.offset, note.offset) - note.onset
        return note.onset - other.onset <= _TOGETHER_S and together > _CHORD_OVERLAP_S

    def _holds_chord(self, voice: int, note: ScoreNote) -> bool:
        return voice in self._in_chord and self._playing[voice].offset - note.onset > _CHORD_OVERLAP_S

    def _recruit(self, channel: int) -> int:
        """Voice N plays channel N, as it does live."""
        voice = channel - 1
        if voice in self._parts.channels:
            if self._spare:
                voice = self._spare.pop(0)
            else:
                self.crowded = True
        self._parts.channels[voice] = channel
        return voice

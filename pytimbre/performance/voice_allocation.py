"""Allocates the notes of a MIDI file to voices."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pytimbre.clarinet.controls import CLARINET
from pytimbre.engine.state import VOICES
from pytimbre.files.midi.midi_file import ScoreNote, paired_notes
from pytimbre.midi import CC_BREATH, CONTROL, NOTE_OFF, SYSTEM, SYSTEM_EXCLUSIVE, TimedMidi
from pytimbre.performance import drums_and_keyswitches
from pytimbre.performance.drums_and_keyswitches import Channel
from pytimbre.wind.mpe_zones import ZonesBySender

_TOGETHER_S = 0.03  # notes that start this close, and go on together, are a chord
CHORD_OVERLAP_S = 0.06
_LONGEST_SLUR_S = 0.3  # of the overlap of two notes in one line
_DEFAULTS = CLARINET.defaults()


@dataclass
class Allocation:
    """A message's `track` is that of the player whom it is for."""

    messages: list[tuple[int, TimedMidi]] = field(default_factory=list)  # each message with its voice, in order
    channels: dict[int, int] = field(default_factory=dict)  # voice: its MIDI channel
    remarks: list[str] = field(default_factory=list)
    most_at_once: int = 1


def allocate_voices(
    messages: Sequence[TimedMidi], settings_of: Callable[[int], Mapping[str, Any]] = lambda _: _DEFAULTS
) -> Allocation:
    """A track's channel is one player, who slurs overlapping notes; so is an MPE zone. Chords take further voices.

    `settings_of` gives those of a channel's own voice.
    """
    messages, masters = through_zones(messages)
    allocation = Allocation()
    notes = _playable(messages, masters, settings_of, allocation.remarks)
    voices = _Voices(allocation, {masters.get((note.port, note.channel), note.channel) for note in notes.values()})
    placed: list[tuple[float, int, int, TimedMidi]] = []
    latest: dict[tuple[int, int], int] = {}
    players: dict[Channel, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))  # then by track: its voices
    spans = []
    for (start, end), note in notes.items():
        master = masters.get((note.port, note.channel))
        voice = voices.choose(note, (-1 - note.port, master) if master else (note.track, note.channel))
        players[note.port, note.channel][note.track].add(voice)
        spans.append((voice, note))
        # The earlier of two overlapping notes of one pitch must not end the later.
        earlier = latest.get((voice, note.pitch))
        if earlier is not None and placed[earlier][:2] > (note.onset, start):
            placed[earlier] = (note.onset, start - 1, voice, placed[earlier][3]._replace(time=note.onset))
        off = messages[start]._replace(time=note.offset, status=NOTE_OFF + note.channel - 1, second=0)
        placed += [(note.onset, start, voice, messages[start]), (off.time, end or len(messages), voice, off)]
        latest[voice, note.pitch] = len(placed) - 1

    placed += _controls(messages, players)
    allocation.messages = [(voice, message) for _, _, voice, message in sorted(placed, key=lambda entry: entry[:2])]
    allocation.most_at_once = _most_at_once(spans)
    if voices.ran_out:
        allocation.remarks.append(f"the score needs more than {VOICES} voices, so some notes share one")
    return allocation


def through_zones(messages: Sequence[TimedMidi]) -> tuple[list[TimedMidi], dict[Channel, int]]:
    """The messages, with those of MPE's master channels copied to their members; and each member's master."""
    zones = ZonesBySender(limit=None)
    spread, masters = [], {}
    for message in messages:
        spread += zones.of(message.port).spread(message)
        if message.velocity and (master := zones.of(message.port).master_of(message.channel)):
            masters[message.port, message.channel] = master
    return spread, masters


def _playable(
    messages: Sequence[TimedMidi],
    masters: Mapping[Channel, int],
    settings_of: Callable[[int], Mapping[str, Any]],
    remarks: list[str],
) -> dict[tuple[int, int | None], ScoreNote]:
    notes = paired_notes(messages)
    drums = drums_and_keyswitches.drum_channels(messages, notes.values(), masters)
    melodic = {places: note for places, note in notes.items() if (note.port, note.channel) not in drums}
    for channel in sorted({channel for _, channel in drums}):
        fate = "is left out" if melodic else "is played only because there is nothing else"
        remarks.append(f"channel {channel} holds drums, and {fate}")
    notes = {
        places: note
        for places, note in (melodic or notes).items()
        if (own := settings_of(note.channel))["lowest_key"] <= note.pitch <= own["highest_key"]
    }
    signs = ["keyswitches"] * bool(drums_and_keyswitches.keyswitches(notes.values()))
    if drums_and_keyswitches.has_dynamics_on_the_wheel(
        each for each in messages if settings_of(each.channel)["vibrato_source"] == "cc1"
    ):
        signs.append("its dynamics on controller 1")
    if signs:
        remarks.append(f"it seems to have {' and '.join(signs)}, as from a notation program; try --profile notation")
    return notes


def _controls(
    messages: Sequence[TimedMidi], players: Mapping[Channel, Mapping[int, set[int]]]
) -> Iterable[tuple[float, int, int, TimedMidi]]:
    """A track's controllers are its own, unless it has no notes on that channel: then they are for all that have."""
    # A set-up that zeroes the breath and never blows would silence the whole part.
    blown = {(m.port, m.channel) for m in messages if m.kind == CONTROL and m.first == CC_BREATH and m.second}
    everyone = {
        (port, track, voice)
        for (port, _), by_track in players.items()
        for track in by_track
        for voice in by_track[track]
    }
    for index, message in enumerate(messages):
        channel = message.port, message.channel
        idle_breath = message.kind == CONTROL and message.first == CC_BREATH and channel not in blown
        if message.status == SYSTEM_EXCLUSIVE:
            receivers = [(track, voice) for port, track, voice in everyone if port == message.port]
        elif message.is_note or message.kind == SYSTEM or idle_breath or channel not in players:
            continue
        else:
            by_track = players[channel]
            tracks = [message.track] if message.track in by_track else by_track
            receivers = [(track, voice) for track in tracks for voice in by_track[track]]
        yield from ((message.time, index, voice, message._replace(track=track)) for track, voice in receivers)


def _most_at_once(spans: Iterable[tuple[int, ScoreNote]]) -> int:
    """Of the voices. The overlap of a slur from one channel to the next does not count."""
    edges = []
    for voice, note in spans:
        edges += [
            (note.onset, 1, voice),
            (max(note.offset - CHORD_OVERLAP_S, (note.onset + note.offset) / 2), -1, voice),
        ]
    held, most = dict.fromkeys(range(VOICES), 0), 1
    for _, group in itertools.groupby(sorted(edges), key=lambda edge: edge[0]):
        for _, change, voice in group:
            held[voice] += change
        most = max(most, sum(count > 0 for count in held.values()))
    return most


class _Voices:
    def __init__(self, allocation: Allocation, channels: set[int]) -> None:
        self._allocation = allocation
        self._spare = [voice for voice in range(VOICES) if voice + 1 not in channels]
        self._of_part: dict[tuple[int, int], list[int]] = {}
        self._playing: dict[int, ScoreNote] = {}
        self._in_chord: set[int] = set()
        self.ran_out = False

    def choose(self, note: ScoreNote, part: tuple[int, int]) -> int:
        """`part` is a track and a channel."""
        own = self._of_part.setdefault(part, [])
        chord = [voice for voice in own if self._starts_with(self._playing[voice], note)]
        free = [voice for voice in own if voice not in chord and not self._holds_on(voice, note)]
        if free:
            # A chord's voices each move to the nearest note; a lone line stays with its player.
            voice = min(free, key=lambda each: self._distance(each, note))
        else:
            voice = self._take_spare_voice(part[1], note)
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
        return note.onset - other.onset <= _TOGETHER_S and together > CHORD_OVERLAP_S

    def _holds_on(self, voice: int, note: ScoreNote) -> bool:
        """The voice's note lasts too far into this one to be a slur. The same pitch again is struck again."""
        held = self._playing[voice]
        slur_s = 0.0 if voice in self._in_chord else min(_LONGEST_SLUR_S, (note.offset - note.onset) / 2)
        repeats = held.pitch == note.pitch and held.channel == note.channel and held.offset <= note.offset
        return held.offset - note.onset > max(slur_s, CHORD_OVERLAP_S) and not repeats

    def _take_spare_voice(self, channel: int, note: ScoreNote) -> int:
        """Voice N plays channel N, as it does live."""
        voice = channel - 1
        if voice in self._allocation.channels:
            if not self._spare:
                voice = min(self._playing, key=lambda each: self._playing[each].offset)
                self.ran_out |= self._playing[voice].offset > note.onset
                return voice
            voice = self._spare.pop(0)
        self._allocation.channels[voice] = channel
        return voice

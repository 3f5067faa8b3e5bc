"""`shape` for a MIDI file: writes a player's shape onto each note as a controller, for a sampler to follow."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pytimbre import midi
from pytimbre.brightness import retiming
from pytimbre.brightness.curves.curve import CURVE_NOTE, Curve
from pytimbre.brightness.playback import CHORD_S, shape_of
from pytimbre.errors import PytimbreError
from pytimbre.files.midi.controller_editing import Lane, write_with_controllers
from pytimbre.files.midi.midi_file import SUFFIXES, ScoreNote, open_midi, paired_notes
from pytimbre.midi import CONTROL, TimedMidi
from pytimbre.performance import automation_lanes as lanes
from pytimbre.performance.automation_lanes import Shape
from pytimbre.performance.drums_and_keyswitches import Channel, drum_channels, keyswitches
from pytimbre.performance.voice_allocation import through_zones

_RESERVED = dict.fromkeys((midi.CC_BANK, midi.CC_BANK + midi.CC_FINE), "selects a bank") | dict.fromkeys(
    (midi.CC_DATA, midi.CC_DATA + midi.CC_FINE, *range(midi.CC_INCREMENT, midi.CC_RPN_HIGH + 1)),
    "sets parameters such as the tuning",
)


@dataclass(frozen=True)
class Automation:
    brightness_cc: int | None
    level_cc: int | None = None
    low: int = 16  # the values of `brightness_cc` for the player's darkest and brightest
    high: int = 120
    depth: float = 1.0
    align: bool = False
    replace: bool = False  # a controller that the file moves, in place of adding to it

    @property
    def controllers(self) -> list[int]:
        return [number for number in (self.brightness_cc, self.level_cc) if number is not None]

    def __post_init__(self) -> None:
        for number in self.controllers:
            if not 0 <= number < midi.CC_SOUND_OFF:
                raise PytimbreError(f"{number} is not a controller; they run from 0 to 119, and most samplers use 1")
            if number in _RESERVED:
                raise PytimbreError(f"controller {number} {_RESERVED[number]}, so it cannot carry a shape")
        if self.brightness_cc == self.level_cc:
            raise PytimbreError("the brightness and the level need a controller each")
        if not (0 <= self.low <= 127 and 0 <= self.high <= 127):
            raise PytimbreError(f"a controller's values run from 0 to 127, not from {self.low} to {self.high}")


class Written(NamedTuple):
    notes: int
    events: int
    channels: list[int]
    remarks: list[str]


def automate(score: Path, curve: Curve, output: Path, automation: Automation) -> Written:
    if output.suffix.lower() not in SUFFIXES:
        raise PytimbreError(f"cannot write {output}: a shaped score's name must end in .mid")
    if automation.level_cc is not None and not np.ptp(curve.level):
        raise PytimbreError("the curve has no level to write: only one from a recording has")

    def refuse(damage: str) -> None:
        raise PytimbreError(f"{score}: {damage.partition(';')[0]}, so a copy would lose some of it; export it again")

    file, remarks = open_midi(score, refuse), list[str]()
    notes, masters = _melodic_notes(score, file.messages, remarks)
    shapes = _shapes(notes, masters, curve, align=automation.align)
    existing: dict[Lane, list[TimedMidi]] = defaultdict(list)
    for message in file.messages if not automation.replace else ():
        if message.kind == CONTROL:
            existing[message.port, message.channel, message.first].append(message)
    added, replaced = list[TimedMidi](), set[Lane]()
    for number in automation.controllers:
        if number == automation.level_cc:
            shares = lanes.level_shares(curve, automation.depth)
        else:
            shares = lanes.brightness_shares(curve, (shape for own in shapes.values() for shape in own))
        for (port, channel), own in sorted(shapes.items()):
            replaced.add(lane := (port, channel, number))
            base = existing[lane] if _moves(existing[lane], own[0].onset) else []
            if base:
                remarks.append(
                    f"channel {channel} already moves controller {number}, "
                    "so the shapes are added to its moves; --replace-cc drops them"
                )
            added += _events(lane, own, curve, shares, base, automation)
    write_with_controllers(file, output, replaced, added)
    return Written(len(notes), len(added), sorted({channel for _, channel in shapes}), remarks)


def _melodic_notes(
    score: Path, messages: Sequence[TimedMidi], remarks: list[str]
) -> tuple[list[ScoreNote], dict[Channel, int]]:
    """In order of onset; and the master of each channel that is in an MPE zone."""
    notes, masters = list(paired_notes(messages).values()), through_zones(messages)[1]
    if not notes:
        raise PytimbreError(f"{score} holds no notes")
    drums, switches = drum_channels(messages, notes, masters), keyswitches(notes)
    melodic = [note for note in notes if (note.port, note.channel) not in drums]
    fate = "is left alone" if melodic else "is shaped only because there is nothing else"
    remarks += [f"channel {channel} holds drums, and {fate}" for channel in sorted({c for _, c in drums})]
    return [note for note in melodic or notes if (note.track, note.channel, note.pitch) not in switches], masters


def _shapes(
    notes: Sequence[ScoreNote], masters: dict[Channel, int], curve: Curve, *, align: bool
) -> dict[Channel, list[Shape]]:
    """Each part takes the curve's notes in turn, and a chord takes one. An MPE zone is one part on many channels."""
    parts: dict[Channel, list[list[ScoreNote]]] = defaultdict(list)
    for note in notes:
        chords = parts[note.port, masters.get((note.port, note.channel), note.channel)]
        if not chords or note.onset - chords[-1][0].onset > CHORD_S:
            chords.append([])
        chords[-1].append(note)
    shapes: dict[Channel, list[Shape]] = defaultdict(list)
    for chords in parts.values():
        for chord, index in zip(chords, _aligned(chords, curve) if align else range(len(chords)), strict=True):
            recorded = shape_of(curve, index)
            for channel in {(note.port, note.channel) for note in chord}:
                own = [note for note in chord if (note.port, note.channel) == channel]
                offset = max(note.offset for note in own)
                shapes[channel].append(Shape(own[0].onset, offset, recorded.start, recorded.end, own[0].track))
    return shapes


def _aligned(chords: Sequence[Sequence[ScoreNote]], curve: Curve) -> list[int]:
    """For each chord, the recorded note that matches its top voice, or else the nearest that one does."""
    tops = (max(chord, key=lambda note: note.pitch) for chord in chords)
    pairs = retiming.matched(curve, np.array([(n.onset, n.offset, n.offset, n.pitch) for n in tops], CURVE_NOTE))
    return [round(index) for index in np.interp(range(len(chords)), pairs[:, 0], pairs[:, 1]).tolist()]


def _moves(messages: Sequence[TimedMidi], first_onset: float) -> bool:
    """A value that is set before the first note and never changed is a set-up, and not the composer's dynamics."""
    set_up = [message.second for message in messages if message.time <= first_onset][-1:]
    return any([message.second] != set_up for message in messages if message.time > first_onset)


def _events(
    lane: Lane,
    shapes: Sequence[Shape],
    curve: Curve,
    shares: np.ndarray,
    base: Sequence[TimedMidi],
    automation: Automation,
) -> Iterator[TimedMidi]:
    """`base` is the file's own automation of this lane."""
    (port, channel, number), span = lane, automation.depth * (automation.high - automation.low)
    is_level, base_times = number == automation.level_cc, np.array([message.time for message in base])
    default = 127 if is_level else (automation.low + automation.high) / 2
    base_values = np.array([default, *(message.second for message in base)])

    def combined(around: np.ndarray, share: np.ndarray) -> np.ndarray:
        return np.clip(np.rint(around * share if is_level else around + span * (share - 0.5)), 0, 127).astype(int)

    phrases = list(lanes.phrases(shapes))
    for phrase, next_start in zip(phrases, [*(each.time[0] for each in phrases[1:]), np.inf], strict=True):
        along, written_at = lanes.values_along(phrase, curve, shares), phrase.time[0]
        for step, value in lanes.thinned(combined(base_values[base_times.searchsorted(phrase.time + 1e-6)], along)):
            written_at = phrase.time[step]
            yield TimedMidi(written_at, CONTROL + channel - 1, number, value, int(phrase.track[step]), port)
        # The sound may ring on after its keys are up, so the file's own moves go on, under the shape's last value.
        for message in base[slice(*base_times.searchsorted((written_at + 1e-6, next_start - 1e-6)))]:
            yield message._replace(second=int(combined(np.array(message.second), along[-1])))

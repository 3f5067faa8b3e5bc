"""A score that is given in Python, as a list of notes."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pytimbre.errors import PytimbreError
from pytimbre.files.midi.midi_file import MAX_SECONDS
from pytimbre.midi import NOTE_OFF, NOTE_ON, TimedMidi

MAX_NOTES = 200_000
_VELOCITY = 90
_FIELDS = ("onset", "offset", "pitch", "velocity")
_FORM = "a note is (onset, offset, pitch) or (onset, offset, pitch, velocity), in seconds and MIDI numbers"


def as_messages(notes: Iterable[Any]) -> list[TimedMidi]:
    """Each note is a tuple, or a dict or record with those fields. Pitches may be fractional."""
    if not isinstance(notes, Iterable):
        raise PytimbreError(f"a score is a path, a curve or a list of notes, not {type(notes).__name__}")
    messages = []
    for index, note in enumerate(notes):
        if index >= MAX_NOTES:
            raise PytimbreError(f"a score may have {MAX_NOTES:,} notes at most")
        try:
            onset, offset, pitch, velocity = _checked(note)
        except PytimbreError as error:
            raise PytimbreError(f"the note at index {index}, {note!s:.60}: {error}") from None
        messages += [TimedMidi(onset, NOTE_ON, pitch, velocity), TimedMidi(offset, NOTE_OFF, pitch)]
    # As in a MIDI file, a note ends before the one that starts at that moment.
    return sorted(messages, key=lambda message: (round(message.time, 6), message.status))


def _checked(note: Any) -> tuple[float, float, Any, int]:
    names = note.dtype.names if isinstance(note, np.void) else note.keys() if isinstance(note, Mapping) else None
    if names is not None:
        note = [note[name] if name in names else _VELOCITY if name == "velocity" else None for name in _FIELDS]
    if isinstance(note, numbers.Real):
        raise PytimbreError(f"{_FORM}; to play a recording's samples, render load_curve(samples, rate=...)")
    values = list(note) if isinstance(note, list | tuple | np.ndarray) else []
    if len(values) not in (3, 4) or not all(isinstance(value, numbers.Real) for value in values):
        raise PytimbreError(_FORM)
    onset, offset, pitch, velocity = map(float, [*values, _VELOCITY][:4])
    if not (onset >= 0 and onset + 1e-5 < offset <= MAX_SECONDS):
        raise PytimbreError(f"it must end after it starts, within 0 to {MAX_SECONDS} s; {_FORM}")
    if not (0 < pitch <= 127 and 1 <= velocity <= 127):
        raise PytimbreError("its pitch and its velocity must be MIDI numbers from 1 to 127")
    return onset, offset, int(pitch) if pitch.is_integer() else pitch, round(velocity)

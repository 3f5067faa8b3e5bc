"""The pitches that a source can play, by its instrument's name or by two notes."""

import functools
import math
import re

from pytimbre.errors import PytimbreError, suggest

ANY = "any"
Range = tuple[float, float]  # sounding MIDI pitches
EVERY_PITCH: Range = (-math.inf, math.inf)
_INSTRUMENTS = {
    "piccolo": "D5..C8",
    "flute": "B3..D7",
    "recorder": "F3..D7",
    "oboe": "A#3..A6",
    "clarinet": "C#3..A#6",  # with the A clarinet's lowest note
    "bass_clarinet": "A#1..C6",
    "bassoon": "A#1..F5",
    "contrabassoon": "A#0..D4",
    "soprano_sax": "G#3..G6",
    "alto_sax": "C#3..C6",
    "tenor_sax": "G#2..G5",
    "baritone_sax": "C2..C5",
    "trumpet": "E3..F6",
    "horn": "B1..F5",
    "trombone": "A#1..F5",
    "tuba": "C1..G4",
    "violin": "G3..A7",
    "viola": "C3..A6",
    "cello": "C2..C6",
    "double_bass": "B0..G4",
    "guitar": "D2..E6",
    "bass_guitar": "B0..G4",
    "banjo": "C3..D6",
    "mandolin": "G3..A6",
    "voice": "C2..F6",
}
_STEPS = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
_NOTE = r"([a-g])([#b\u266f\u266d]?)(\d)|(\d{1,3}(?:\.\d+)?)"
_LOWEST, _HIGHEST = 22, 110


@functools.lru_cache(64)
def pitch_range(text: str) -> Range:
    """`any`, an instrument, or two notes such as E1..G3 or 28..55."""
    name = re.sub(r"[ -]", "_", text.strip().lower())
    if name == ANY:
        return EVERY_PITCH
    notes = re.fullmatch(
        rf"(?:{_NOTE})\s*(?:\.\.|-|\u2013|to|\s)\s*(?:{_NOTE})", _INSTRUMENTS.get(name, text).strip().lower()
    )
    if not notes:
        raise PytimbreError(
            f"a range is an instrument or two notes, such as cello, E1..G3 or 28..55; not {text[:40]!r}: "
            + suggest(name, [*_INSTRUMENTS, ANY])
        )
    low, high = _pitch(*notes.groups()[:4]), _pitch(*notes.groups()[4:])
    if low > high or high < _LOWEST or low > _HIGHEST:
        raise PytimbreError(f"the range {text[:40]!r} must rise, and reach between MIDI {_LOWEST} and {_HIGHEST}")
    return low, high


def _pitch(letter: str | None, accidental: str, octave: str, number: str) -> float:
    if letter is None:
        return float(number)
    return 12 * (int(octave) + 1) + _STEPS[letter] + (0 if not accidental else 1 if accidental in "#\u266f" else -1)

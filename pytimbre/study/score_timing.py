"""A MIDI score as the melody that a recording plays."""

import dataclasses
from pathlib import Path

import numpy as np

from pytimbre.analysis.notes.alignment import match_notes
from pytimbre.brightness.curves.curve import CURVE_NOTE, Curve
from pytimbre.brightness.retiming import warp
from pytimbre.errors import PytimbreError
from pytimbre.files.midi.midi_file import paired_notes, read_midi

LEAST_MATCHED = 0.6
_TOGETHER_S = 0.01


def melody_of(path: Path, played: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The score's part that best fits the `played` notes, and the pairs of played and written notes."""
    parts: dict[tuple[int, int], list[tuple[float, float, float, float]]] = {}
    for note in sorted(paired_notes(read_midi(path)).values(), key=lambda note: (note.onset, -note.pitch)):
        part = parts.setdefault((note.track, note.channel), [])
        if note.offset > note.onset and (not part or note.onset - part[-1][0] > _TOGETHER_S):  # a chord's top note
            part.append((note.onset, note.offset, note.offset, note.pitch))
    melodies = [np.array(part, CURVE_NOTE) for part in parts.values() if part]
    if not melodies:
        raise PytimbreError(f"{path} holds no notes")
    melody, pairs = max(((each, match_notes(played, each)) for each in melodies), key=lambda found: len(found[1]))
    if len(pairs) < max(LEAST_MATCHED * len(played), 2):
        raise PytimbreError(f"only {len(pairs)} of the {len(played)} notes played are in {path}; is it their score?")
    melody["offset"][:-1] = np.minimum(melody["offset"][:-1], melody["onset"][1:])
    return melody, pairs


def at_tempo(written: np.ndarray, played: np.ndarray) -> np.ndarray:
    """Written notes, moved and stretched so that the first and last start when those played do."""
    stretch = np.ptp(played["onset"]) / np.ptp(written["onset"])
    moved = written.copy()
    for edge in ("onset", "offset"):
        moved[edge] = played["onset"][0] + stretch * (written[edge] - written["onset"][0])
    return moved


def without_timing(curve: Curve, score: Path) -> Curve:
    """The curve with every note starting where the score has it, at the player's mean tempo."""
    if len(curve.notes) < 2:
        raise PytimbreError("a curve needs two notes or more to be retimed to a score")
    melody, pairs = melody_of(score, curve.notes)
    played = curve.notes[pairs[:, 0]]
    strict = at_tempo(melody[pairs[:, 1]], played)
    # Each note keeps its articulation: it sounds for the same share of the time until the next note.
    stretch = np.append(np.diff(strict["onset"]) / np.diff(played["onset"]), 1.0)
    strict["offset"] = strict["onset"] + stretch * (played["offset"] - played["onset"])
    notes = curve.notes.copy()
    for edge in ("onset", "release", "offset"):
        notes[edge] = warp(curve.notes[edge], played, strict)
    time = np.maximum(warp(curve.time, played, strict), 0)
    return dataclasses.replace(curve, time=time, notes=notes, description=f"{curve.description}, in strict time")

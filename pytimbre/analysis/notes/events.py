"""What the analysis reports about notes, as they happen."""

from typing import NamedTuple

import numpy as np


class Attack(NamedTuple):
    """Something has started. Reported at once, before it is known to be a note."""

    rms: float


class NoteOn(NamedTuple):
    """A note is certain. It ends the one before, if that is still open."""

    onset: float
    pitch: float
    rms: float


class NoteOff(NamedTuple):
    note: np.void  # of NOTE; articulation and legato come later


class Transition(NamedTuple):
    articulation: float
    legato: float


NoteEvent = Attack | NoteOn | NoteOff | Transition

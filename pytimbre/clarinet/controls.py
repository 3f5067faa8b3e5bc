"""The settings that a voice's kernel reads, by their names in the schema."""

from enum import IntEnum, auto
from typing import Any

from pytimbre.files import schema


class Control(IntEnum):
    BREATH = 0
    LIP = auto()
    DYNAMICS = auto()
    EXPRESSION = auto()
    BEND = auto()
    GLIDE = auto()
    TRANSPOSE = auto()
    A4 = auto()
    VIBRATO = auto()
    VIBRATO_RATE = auto()
    GROWL = auto()
    FLUTTER = auto()
    NOISE = auto()
    FACE = auto()
    GAMMA = auto()
    ZETA = auto()
    LENGTH = auto()
    REED_FREQUENCY = auto()
    REED_DAMPING = auto()
    GAIN = auto()
    PAN = auto()
    OUTPUT = auto()


CONTROLS = len(Control)
CLARINET = schema.load("clarinet")
BY_NAME = {control.name.lower(): control for control in Control}


def as_number(name: str, value: Any) -> float:
    """A choice reaches the kernel as its place in the schema's list. Rounding keeps denormal numbers out."""
    return CLARINET.members[name].value.words.index(value) if isinstance(value, str) else round(value, 9)

"""What a voice's kernel reads: settings, by their names in the schema, and overrides from a leader or a curve."""

from enum import IntEnum, auto
from typing import Any

from pytimbre import schema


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
    LIFE = auto()
    SEED = auto()
    KEYS = auto()
    ROOM = auto()
    TARGET = auto()
    VOLUME = auto()
    INSTRUMENT = auto()
    JOINS = auto()
    RELEASE_TIME = auto()


class Override(IntEnum):
    """Set by a leader or a curve. They apply on top of the settings, and leave the user's values unchanged."""

    LED = len(Control)  # 1 while LED_BREATH stands in for the voice's own dynamic
    LED_BREATH = auto()
    SWELL = auto()  # the voice's own breath is multiplied by 1 + SWELL
    INTONATION = auto()  # semitones
    BRIGHTNESS = auto()  # Hz, or 0
    BRIGHTNESS_PITCH = auto()  # the pitch that BRIGHTNESS refers to, and is transposed from; 0 for any pitch


CONTROLS = len(Control) + len(Override)
OVERRIDE_SMOOTHING_S = 0.012  # overrides arrive every 5 ms or so
CLARINET = schema.load("clarinet")
BY_NAME = {control.name.lower(): control for control in Control}


def as_number(name: str, value: Any) -> float:
    """A choice reaches the kernel as its index in the schema's list. Rounding keeps denormal numbers out."""
    return CLARINET.members[name].value.words.index(value) if isinstance(value, str) else round(value, 9)

"""A voice's amplitude is its breath to the power 1.5. Velocity and MIDI volume follow the same law."""

from typing import Any

import numpy as np

from pytimbre.jit.decorators import inlined


def level_of(breath: Any) -> Any:
    return breath * np.sqrt(breath)  # a kernel takes a square root much faster than a power


def breath_for(level: Any) -> Any:
    return level ** (1 / 1.5)


level_in_kernel = inlined(level_of)

"""Which point of the curve each moment of the sound takes, and so what its goal is."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pytimbre.analysis.analyzer import Analyzer, Needs, NoteList
from pytimbre.brightness import retiming
from pytimbre.brightness.curves.curve import Curve
from pytimbre.brightness.goals import ToneGoal
from pytimbre.brightness.shaping.source import Source
from pytimbre.errors import PytimbreError


def curve_timing(curve: Curve, source: Source, settings: Mapping[str, Any]) -> retiming.Timing:
    if settings["mode"] == "time":
        start, speed = curve.duration if settings["speed"] < 0 else 0.0, settings["speed"]
        return lambda time: ((start + time * speed) % curve.duration if settings["loop"] else start + time * speed, 1.0)
    found = NoteList()
    for _ in Analyzer(source.audio.rate, Needs(notes=True)).run(source.mono(), found):
        pass
    if not len(notes := found.array()):
        raise PytimbreError(f"no notes were found in {source.audio.name}, so it can only be shaped by time")
    return retiming.by_note(curve, notes) if settings["mode"] == "note" else retiming.aligned(curve, notes)


def goals_along(curve: Curve, curve_time: retiming.Timing) -> Callable[[np.ndarray], ToneGoal]:
    def goal_at(time: np.ndarray) -> ToneGoal:
        place, transposition = curve_time(time)
        hertz, level, pitch = (
            np.interp(place, curve.time, each) for each in (curve.brightness, curve.level, curve.pitch)
        )
        return ToneGoal(hertz, level, curve.summary, transposition, pitch)

    return goal_at

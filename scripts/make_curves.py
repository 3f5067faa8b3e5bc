"""Makes shipped curves with the clarinet itself. One that is there is never made again: pieces depend on it."""

from pathlib import Path

import numpy as np

from pytimbre import save_curve
from pytimbre.performance import demo

FOLDER = Path(__file__).parents[1] / "library" / "curves"


def along(times, breaths):
    return lambda time: np.interp(time, times, breaths)


SIGHS = [
    (start, end, top - fall)
    for at, top in ((0.05, 70), (1.95, 67))
    for start, end, fall in ((at, at + 0.8, 0), (at + 0.8, at + 1.6, 2))
]
GESTURES = {
    "clarinet-bloom": (
        "A G4 that comes from nothing, opens, and sinks back",
        [(0.02, 4.0, 67)],
        along([0, 0.6, 2.2, 2.8, 4.0], [0.1, 0.22, 0.75, 0.7, 0.1]),
    ),
    "clarinet-sighs": (
        "Two pairs of falling notes: lean on the first, and let the second go",
        SIGHS,
        along([0, 0.45, 0.85, 1.65, 1.95, 2.4, 2.75, 3.55], [0.35, 0.85, 0.55, 0.18, 0.3, 0.72, 0.45, 0.14]),
    ),
    "clarinet-march": (
        "Four tongued notes: strong, weak, medium, weak",
        [(0.05 + 0.5 * beat, 0.4 + 0.5 * beat, 65) for beat in range(4)],
        lambda time: np.take([0.95, 0.5, 0.75, 0.5], (time // 0.5).astype(int)) * (1 - 1.1 * (time % 0.5)),
    ),
    "clarinet-largo": ("The demo's phrase of eleven notes", *demo.phrase()),
}

for name, (description, notes, breath) in GESTURES.items():
    if not (path := FOLDER / f"{name}.json").exists():
        save_curve(demo.curve_of(demo.blown(notes, breath), description), path)

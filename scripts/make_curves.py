"""Makes the shipped curves with the clarinet itself. Run it after a change to the voicing."""

from pathlib import Path

import numpy as np

from pytimbre import save_curve
from pytimbre.engine import demo

FOLDER = Path(__file__).parents[1] / "library" / "curves"
GESTURES = {
    "swell": ("A D4 that grows from piano to forte and falls back", [0, 1.7, 2.5], [0.25, 0.95, 0.3]),
    "sforzando": ("A D4 struck hard, and at once soft", [0, 0.2, 0.45, 2.0], [1.0, 1.0, 0.4, 0.33]),
    "fade": ("A D4 that dies away from forte", [0, 0.2, 3.0], [0.9, 0.9, 0.12]),
    "crescendo": ("A D4 that grows to fortissimo", [0, 3.0], [0.2, 1.0]),
}

for name, (description, times, breaths) in GESTURES.items():
    sound = demo.blown([(0.02, times[-1], 62)], lambda time, x=times, y=breaths: np.interp(time, x, y))
    save_curve(demo.curve_of(sound, description), FOLDER / f"{name}.json")
save_curve(demo.curve_of(demo.blown(*demo.phrase()), "An arched phrase of eleven notes"), FOLDER / "arch.json")

"""Curves whose answers are known."""

import numpy as np

from pytimbre import Curve
from pytimbre.brightness.curves.curve import CURVE_NOTE
from support.processes import FIXTURES

FIXTURE = FIXTURES / "curve-v1.json"
POINTS = [[0, 500], [0.5, 1250.5], [1.25, 800]]
RAMP = Curve.from_points([0, 2], [500, 1500])


def points_of(curve):
    return np.c_[curve.time, curve.brightness].tolist()


def rise_and_fall():
    """Two recorded notes, A3 brightening and then C4 darkening, each a second long."""
    time = np.arange(0, 2.3, 0.01)
    values = np.interp(time, [0, 1, 1.2, 2.2], [500, 1000, 1200, 600])
    notes = np.array([(0, 0.9, 1, 57), (1.2, 2.1, 2.2, 60)], CURVE_NOTE)
    return Curve(time, values, 0 * time, np.interp(time, [0, 1], [-30, -18]), notes)

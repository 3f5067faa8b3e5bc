import numpy as np

from pytimbre import load_curve


def test_shipped_curves_have_their_shapes():
    for name, order in (("swell", [0, 2, 1]), ("sforzando", [2, 1, 0]), ("fade", [2, 1, 0]), ("crescendo", [0, 1, 2])):
        curve = load_curve(name)
        values = np.interp(np.array([0.06, 0.55, 0.8]) * curve.duration, curve.time, curve.brightness)
        assert np.argsort(values).tolist() == order, name

import numpy as np
import pytest
from support.curves import FIXTURE

from pytimbre import Curve, load_curve


def test_transformations():
    time, notes = (
        np.arange(0, 2.01, 0.1),
        np.array([(0, 0.5, 0.9, 60), (1.0, 1.5, 2.0, 62)], load_curve(FIXTURE).notes.dtype),
    )
    curve = Curve(time, 500 + 100 * time, 0 * time, 0 * time, notes)
    assert curve.transformed("freeze").brightness[[2, 7, 12, 19]] == pytest.approx([545, 545, 650, 650])
    assert curve.transformed("reverse").brightness[[2, 12]] == pytest.approx([570, 680])

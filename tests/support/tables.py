"""What the studies write and read."""

import csv
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from pytimbre import PytimbreError, load_curve
from pytimbre.brightness.curves.table_import import TableOptions, read_table
from pytimbre.study.answers import Answer


def table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


EXPECTED = [Answer("simulated", "a.wav", "b.wav", 0.25, "b.wav"), Answer("simulated", "a.wav", "c.wav", 1, "")]


def points(text, name="table.txt", encoding="utf-8", **options):
    """The curve that a file of this text gives, in the current folder."""
    Path(name).write_bytes(text.encode(encoding))
    curve = read_table(Path(name), TableOptions(**options)) if options else load_curve(name)
    return np.c_[curve.time, curve.brightness].round(6).tolist()


def refusal(text, **options):
    with pytest.raises(PytimbreError) as caught:
        points(text, **options)
    return str(caught.value)


# Rising times in quarter seconds, so that every format can write them exactly.
CURVES = st.lists(
    st.tuples(st.integers(0, 390), st.integers(2000, 20000)), min_size=3, max_size=8, unique_by=lambda point: point[0]
).map(lambda found: [[quarters / 4, halves / 2] for quarters, halves in sorted(found)])
in_one_folder = settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])

import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.curves import FIXTURE, POINTS, points_of

from pytimbre import PytimbreError, load_curve, save_curve


def test_version_1_opens_whole_and_is_written_as_it_was(tmp_path):
    curve = load_curve(FIXTURE)
    assert points_of(curve) == POINTS
    assert curve.notes.tolist() == [(0.1, 0.9, 1.2, 57.02)]
    assert (curve.pitch.tolist(), curve.level.tolist()) == ([220, 221, 219], [-30, -20, -25])
    assert (curve.description, curve.synthetic) == ("Three points, é", True)
    save_curve(curve, "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(FIXTURE.read_text())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "reads up to version 1"),
        ({"format": "other"}, "not a curve"),
        ({"points": [[0, 500]]}, "rows of four"),
        ({"points": [[1, 500, 0, 0], [0, 500, 0, 0]]}, "must rise"),
        ({"notes": [[1, 1, 0, 60]]}, "in order"),
    ],
)
def test_a_bad_curve_file_is_refused(tmp_path, change, cause):
    (tmp_path / "c.json").write_text(json.dumps(json.loads(FIXTURE.read_text()) | change))
    with pytest.raises(PytimbreError, match=cause):
        load_curve("c.json")


JSON = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=3), lambda inner: st.lists(inner, max_size=4)
)


@given(
    st.text('0123456789.,;:\t \n"-e#time', max_size=60) | st.text(max_size=30),
    st.sampled_from(["points", "notes", "version"]),
    JSON,
)
def test_any_text_is_a_valid_curve_or_is_refused(tmp_path_factory, text, key, value):
    folder = tmp_path_factory.getbasetemp()
    (folder / "any.csv").write_bytes(text.encode())
    (folder / "any.json").write_text(json.dumps(json.loads(FIXTURE.read_text()) | {key: value}))
    for name in ("any.csv", "any.json"):
        with contextlib.suppress(PytimbreError):
            assert 20 <= load_curve(folder / name).summary.mean_hz <= 24000

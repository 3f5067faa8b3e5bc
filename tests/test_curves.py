import contextlib
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.processes import ROOT
from support.signals import RATE, brightness, hertz, melody, play, written

from pytimbre import Curve, PytimbreError, load_curve, save_curve

FIXTURE = ROOT / "tests" / "fixtures" / "curve-v1.json"
POINTS = [[0, 500], [0.5, 1250.5], [1.25, 800]]


def points_of(curve):
    return np.c_[curve.time, curve.brightness].tolist()


def test_a_recording_gives_brightness_pitch_level_and_notes_and_its_rests_no_jumps():
    sound = play([(0.02 * i, 0xB0, 2, 50 + i // 2) for i in range(130)] + melody([57, 64], 1.3, gap=0.6))
    hiss = np.random.default_rng(0).normal(0, 1, len(sound)) * np.interp(
        np.arange(len(sound)) / RATE, [0.9, 1.1, 1.3], [1e-4, 5e-3, 1e-4]
    )
    curve = load_curve(written("take.wav", sound + hiss))
    time, expected = brightness(sound)
    held = (time > 1.55) & (time < 2)
    assert np.interp(time[held], curve.time, curve.brightness) == pytest.approx(expected[held], rel=0.01)
    assert curve.notes["pitch"] == pytest.approx([57, 64], abs=0.05)
    assert np.interp(1.8, curve.time, curve.pitch) == pytest.approx(hertz(64), rel=0.002)
    rest = (curve.time > 0.85) & (curve.time < 1.35)
    assert np.abs(np.diff(np.log(curve.brightness[rest]))).max() < 0.05
    assert curve.level[rest].min() < curve.level.max() - 30


@pytest.mark.parametrize(("level", "cause"), [(0, "is silent"), (0.1, "holds no notes")])
def test_a_reference_without_notes_says_so(level, cause):
    with pytest.raises(PytimbreError, match=f"ref.wav {cause}"):
        load_curve(written("ref.wav", np.random.default_rng(0).normal(0, 1, RATE) * level))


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


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("0,500\n0.5,1250.5\n1.25,800", "utf-8"),
        ("time,brightness\r\n0,500\r\n0.5,1250.5\r\n1.25,800\r\n", "utf-8-sig"),
        ("My swell\n\nZeit;Helligkeit\n0;500\n0,5;1.250,5\n1,25;800\n", "cp1252"),
        ("Durée\tHz\n0\t500\n0,5\t1250,5\n1,25\t800\n", "utf-16"),
        ("0\t500\r0.5\t1250.5\r1.25\t800\r", "utf-16-le"),
        ('sep=,\n"0","500"\n"0,5","1250,5"\n"1,25","800"\n,\n', "utf-8"),
        ("# from Pd\n0 500;\n0.5 1250.5;\n1.25 800;\n", "utf-8"),
        ("timeMs,brightness\n0,500\n500,1250.5\n1250,800\nTotal,2550.5\n", "utf-8"),
        ("  0,0   500\n  0,5   1250,5\n 1,25   800\n", "utf-8"),
        ("level,Brightness (Hz),Time (ms)\n1,800,1250\n1,500,0\n1,1250.5,500\nTotal,,\n", "utf-8"),
        (',0:00,500 Hz\n,0:00.5,"1,250.5 Hz"\n,0:01.25,800 Hz\n', "utf-8"),
    ],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "c.csv").write_bytes(text.encode(encoding))
    assert points_of(load_curve("c.csv")) == POINTS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,500\n1,bright\n2,600", "line 2: 'bright' is not a brightness"),
        ("0;500\n1;1.250\n2;600", "line 2.*no thousands separator"),
        ("0,500\nsoon,600\n2,600", "line 2: 'soon' is not a time"),
        ("0,500\n#DIV/0!,550\n2,600", "line 2: '#DIV/0!' is not a time"),
        ("0,0,500\n0,5,1250\n", "3 columns"),
        ("time,brightness\nNaN,500\n1,600\n2,700", "line 2"),
        ("0,500\n1,600\nO.5,900", "line 3"),
        ("500\n600\n", "two columns"),
        ("0,500\n", "from 2 to"),
        ("0,500\n9999,500", "at most 3600"),
    ],
)
def test_a_doubtful_table_names_its_line(tmp_path, text, cause):
    (tmp_path / "c.csv").write_text(text)
    with pytest.raises(PytimbreError, match=cause):
        load_curve("c.csv")


def test_a_rest_in_a_table_is_bridged(tmp_path):
    (tmp_path / "c.txt").write_text("0,400\n1,\n2,0\n3,3200\n")
    assert load_curve("c.txt").brightness == pytest.approx([400, 800, 1600, 3200])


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


def test_transformations():
    time, notes = (
        np.arange(0, 2.01, 0.1),
        np.array([(0, 0.5, 0.9, 60), (1.0, 1.5, 2.0, 62)], load_curve(FIXTURE).notes.dtype),
    )
    curve = Curve(time, 500 + 100 * time, 0 * time, 0 * time, notes)
    assert curve.transformed("freeze").brightness[[2, 7, 12, 19]] == pytest.approx([545, 545, 650, 650])
    assert curve.transformed("reverse").brightness[[2, 12]] == pytest.approx([570, 680])


def test_the_command_saves_lists_exports_and_plots(cli, tmp_path):
    assert "3 points" in cli("curve", FIXTURE, "--save", "mine", "--plot", "p.png")
    assert "--force" in cli("curve", "swell", "--save", "mine", status=1)
    assert "plain name" in cli("curve", "swell", "--save", "../out", status=1)
    assert "nearest is swell" in cli("curve", "swel", status=1)
    listed = {line.split()[0]: line for line in cli("curve").splitlines() if line}
    assert all("synthetic" in listed[name] for name in ("swell", "sforzando", "fade", "arch", "mine"))
    cli("curve", "mine", "-o", "out.csv")
    assert points_of(load_curve("out.csv")) == POINTS
    assert (tmp_path / "p.png").exists()

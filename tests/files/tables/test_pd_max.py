import itertools
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.curves import POINTS
from support.pd import FLAGS
from support.processes import require
from support.tables import CURVES, in_one_folder, points, refusal

EVEN = [[0, 500], [1, 1250.5], [2, 800]]


@pytest.mark.parametrize(
    "text",
    [
        "1, 0 500;\n2, 0.5 1250.5;\n3, 1.25 800;\n",
        "2, 1.25 800.;\n0, 0. 500.;\n1, 0.5 1250.5;",
        "1, 0 500; 2, 0.5 1250.5; 3, 1.25 800;\n",
        "start, 0 500;\npeak, 0.5 1250.5;\nend, 1.25 800;\n",
        "1, 0 500 soft;\n2, 0.5 1250.5 loud;\n3, 1.25 800 soft\n",
        "0, 500;\n0.5, 1250.5;\n1.25, 800;\n",
        "index, time (ms) brightness;\n1, 0 500;\n2, 500 1250.5;\n3, 1250 800;\n",
        "// times in ms\n1, 0 500;\n2, 500 1250.5;\n3, 1250 800;\n",
        "time_ms brightness;\n0 500;\n500 1250.5;\n1250 800;\n",
        "list 0 500;\nlist 0.5 1250.5;\nlist 1.25 800;\n",
        "bright 500;\n500 bright 1250.5;\n250;\n500 bright 800;\n",
        "0 follower target 500;\n500 follower target 1250.5;\n750 follower target 800;\n",
        "0 brightness 500;\nvolume 3;\n400 volume 7;\n100 brightness 1250.5;\n750 brightness 800;\n",
        "0 bright 500;\n0.5 bright 1250.5;\n1.25 bright 800;\n",
    ],
)
def test_files_that_say_enough(text):
    assert points(text, "without a suffix") == POINTS


def test_a_coll_has_no_thousands():
    assert points("1, 0 500;\n2, 1 812;\n3, 2 950;\n") == [[0, 500], [1, 812], [2, 950]]
    assert "line 1: a row of a coll" in refusal("0 500;\n2, 1 812;\n3, 2 950;\n")


@pytest.mark.parametrize(
    "text",
    [
        "0, 500;\n500, 1250.5;\n1250, 800;\n",
        "1, 0 500;\n2, 500 1250.5;\n3, 1250 800;\n",
        "0 500;\n500 1250.5;\n1250 800;\n",
        "0. 500.\n500. 1250.5\n1250. 800.\n",
        "0. 500. 500. 1250.5 1250. 800.\n",
        "500. 0. 1250.5 500. 800. 750.\n",
        "funbuff 0 500 500 1250.5\n1250 800\n",
    ],
)
def test_times_that_may_be_milliseconds_are_asked_about(text):
    assert "--time-unit ms" in refusal(text)
    assert points(text, time_unit=1e-3) == POINTS


@pytest.mark.parametrize(
    "text",
    [
        "500\n1250.5\n800\n",
        "500;\n1250.5;\n800;\n",
        "500 1250.5 800;\n",
        "500,1250.5,800\n",
        "table 500 1250.5\n800\n",
        "1, 500;\n2, 1250.5;\n3, 800;\n",
        "0, 500 1250.5 800;\n",
        "bright 500;\nbright 1250.5;\nbright 800;\n",
        "brightness\n500\n1250.5\n800\n",
    ],
)
def test_values_alone_need_a_duration(text):
    assert "pytimbre curve FILE --duration" in refusal(text)
    assert points(text, duration=2) == points(text, time_unit=1) == EVEN


def test_what_else_is_left_open():
    assert points("table 0 32 64", duration=2, scale=(400, 1600)) == [[0, 400], [1, 800], [2, 1600]]
    assert "--scale" in refusal("table 30 64 127", duration=2)
    assert "qlist" in refusal("0 500;\n250 800;\n250 900;\n250 700;\n", time_unit=1e-3)
    assert "--column" in refusal("0, 500 900;\n2, 800 1000;\n")
    two = "0 left 500;\nright 300;\n1000 left 600;\n1000 right 400;\n"
    assert "2 is left; 3 is right" in refusal(two)
    assert points(two, column="right") == [[0, 300], [2, 400]]


@in_one_folder
@given(CURVES, st.sampled_from(["\n", "\r", "\r\n"]), st.integers(0, 1))
def test_any_curve_comes_back(curve, end, first):
    assert points("".join(f"{i}, {t:g} {hz:g};{end}" for i, (t, hz) in enumerate(curve, first))) == curve
    assert points("".join(f"{t * 1000:g}, {hz:g};{end}" for t, hz in curve), time_unit=1e-3) == curve
    steps = itertools.pairwise([[0, 0], *curve])
    assert points("".join(f"{(t - before) * 1000:g} to {hz:g};{end}" for (before, _), (t, hz) in steps)) == curve


def test_what_pd_itself_writes(tmp_path):
    require("pd")
    values = [500 + 10 * step for step in range(101)]
    listed = " ".join(map(str, values))
    objects = ["table a 101", "r t", "text define", "r q", "qlist"]
    patch = "".join(f"#X obj 0 0 {each};\n" for each in objects) + "#X connect 1 0 2 0;\n#X connect 3 0 4 0;\n"
    (tmp_path / "w.pd").write_text(f"#N canvas 0 0 99 99 12;\n{patch}")
    messages = [f"a 0 {listed}", "a write array", "q add 0 to 500", "q add 500 to 1250.5", "q add 750 to 800"]
    messages += ["q write cues.txt", "q clear", f"q add {listed}", "q write list.txt", "pd quit"]
    subprocess.run([*FLAGS, "-open", "w.pd", "-send", "; ".join(messages)], check=True, timeout=20)
    for name in ("array", "list.txt"):
        assert points((tmp_path / name).read_text(), name, duration=100) == list(map(list, enumerate(values)))
    assert points((tmp_path / "cues.txt").read_text()) == POINTS

"""The script that fits the tracker's weights."""

import re
import subprocess
import sys

import numpy as np
import pytest
from support.processes import ROOT, require
from support.signals import RATE, hold

from pytimbre.analysis.pitch.tracker import WEIGHTS_FILE, Tracker, read_weights

pytestmark = pytest.mark.linux("the fit's tools are pinned for Linux")


def fit(*arguments):
    line = [sys.executable, ROOT / "scripts" / "fit_tracker", *arguments]
    return subprocess.run(line, capture_output=True, text=True, timeout=800)


def test_a_tiny_fit_learns_to_follow_a_line_and_is_scored(tmp_path):
    require("fluidsynth")
    shipped, done = WEIGHTS_FILE.read_bytes(), fit("weights", tmp_path / "tiny.npz", "--tiny")
    assert done.returncode == 0, done.stderr
    assert WEIGHTS_FILE.read_bytes() == shipped
    tracker = Tracker(RATE, live=True, weights=read_weights(tmp_path / "tiny.npz"))
    time, pitch, _ = tracker.push(hold([57, 64, 60], 0.5)).pitches.T
    assert np.interp([0.5, 1, 1.5], time, pitch) == pytest.approx([57, 64, 60], abs=0.1)
    checked = fit("check", tmp_path / "tiny.npz", "--tiny")
    stages = re.findall(r"(?m)^(\w+) +pitch [01]\.\d+, note F", checked.stdout)
    assert stages == ["dry", "drums", "band", "room", "hall"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["weights"], "name a new file"),
        (["weights", WEIGHTS_FILE], "name a new file"),
        (["weights", "."], "it is a folder"),
        (["weights", "new.npz", "--soundfonts", "."], "timgm6mb-soundfont"),
        (["check", "absent.npz"], "there is no absent.npz"),
    ],
)
def test_what_would_fail_is_refused_before_the_long_work(arguments, cause):
    done = fit(*arguments)
    assert done.returncode
    assert cause in done.stderr
    assert "Traceback" not in done.stderr

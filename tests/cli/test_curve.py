import re

import pytest
from support.curves import FIXTURE, POINTS, points_of
from support.rooms import noisy
from support.signals import melody, play, written

from pytimbre import load_curve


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


@pytest.mark.parametrize("under_db", [10, 30])
def test_it_says_how_far_a_take_stands_over_its_noise(cli, under_db):
    said = cli("curve", written("take.wav", noisy(play(melody([57, 64, 60], 1.0, start=0.3)), under_db)))
    assert int(re.search(r"stand (\d+) dB over the noise", said)[1]) == pytest.approx(under_db, abs=4)
    assert ("too dark a curve" in said) == (under_db == 10)

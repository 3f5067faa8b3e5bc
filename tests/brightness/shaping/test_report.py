import re

import numpy as np
from support.signals import dull, saw, tone, written

from pytimbre import Curve, save_curve


def shaped(cli, sound, points, *flags):
    save_curve(Curve.from_points(*points), "curve.json")
    return cli("shape", written("in.wav", sound, subtype="FLOAT"), "--like", "curve.json", "-o", "out.wav", *flags)


def test_it_leads_with_the_share_of_all_frames_and_names_what_would_help(cli):
    points = [0, 1, 1.01, 2], [500, 500, 6000, 6000]
    said = shaped(cli, dull(220), points, "--max-boost", 6, "--plot", "plot.png")
    assert 44 <= int(re.search(r"\nWithin 5% of the goal in (\d+)% of all the frames that sound", said)[1]) <= 51
    assert "hiss rose by a median of 6 dB" in said
    assert "--max-boost 24" in said
    assert "--max-boost" not in shaped(cli, dull(220), points, "--max-boost", 24)
    assert "Brightened" not in shaped(cli, dull(220), points, "--max-boost", 0)
    assert "would lift only noise" in shaped(cli, tone(220, (0.1,), 2), points)


def test_a_curve_that_ends_long_before_the_sound_is_pointed_out(cli):
    points = [0, 0.5], [500, 900]
    assert "the curve ends after 0.5 s of 2.0" in (said := shaped(cli, saw(220, 2), points))
    assert "--loop" in said
    for flags in (["--loop"], ["--by-note"], ["--speed", 0.25], ["--depth", 0]):
        assert "--loop" not in shaped(cli, saw(220, 2), points, *flags)
    assert "--loop" not in shaped(cli, np.r_[saw(220, 0.5), np.zeros(96_000)], points)


def test_a_peak_over_full_scale_silence_and_hiss_at_a_low_rate_are_reported_truly(cli):
    points, loud = ([0, 2], [1200, 1200]), 0.95 * dull(220) / np.abs(dull(220)).max()
    assert re.search(r"peaks \d\.\d dB over full scale; ", shaped(cli, loud, points))
    assert "a limiter has turned it down" in shaped(cli, loud, points, "-o", "out.flac")
    assert "full scale" not in shaped(cli, loud, points, "--lufs", -23)
    assert "the sound is silent" in shaped(cli, np.zeros(48_000), points)
    sound = written("low.wav", tone(110, 0.1 / np.arange(1, 30) ** 2, 2, 8000), 8000)
    assert re.search(r"hiss rose by a median of 1\d dB", cli("shape", sound, "--like", "curve.json", "-o", "out.wav"))

from pathlib import Path

import numpy as np
import pytest
import soundfile
from support.curves import RAMP
from support.media import saved, smpl, with_chunks
from support.signals import RATE, tone

from pytimbre import Curve, shape

PERIOD = 200
SOUND = tone(RATE // PERIOD, np.full(12, 0.04))


def shaped_sample(loop, curve=RAMP, **options):
    Path("in.wav").write_bytes(with_chunks(saved(SOUND, "WAV", "PCM_16"), after=loop))
    remarks = shape("in.wav", curve, "out.wav", **options).remarks
    return soundfile.read("out.wav")[0], remarks


def roughness(samples):
    """A click stands out in the third difference of a dark sound."""
    return np.abs(np.diff(samples, 3)).max()


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize(("start", "end"), [(9790, 40190), (9790, RATE - 10), (0, RATE), (150, 40150)])
def test_a_loop_comes_round_and_is_released_without_a_click(start, end, live):
    out, _ = shaped_sample(loop := smpl(start, end), live=live)
    assert Path("out.wav").read_bytes().endswith(loop)
    assert (len(out), soundfile.info("out.wav").subtype) == (RATE, "PCM_16")
    unmended = shaped_sample(b"", live=live)[0]
    usual = roughness(unmended[end - 2000 : end])
    assert roughness(np.r_[unmended[end - 8 : end], unmended[start : start + 8]]) > 4 * usual
    assert roughness(np.r_[out[end - 2000 : end], out[start : start + 8]]) < 1.5 * usual
    assert roughness(out[end - 8 : end + 2000]) < 1.5 * usual


def test_a_jump_in_brightness_is_told(cli):
    (remark,) = shaped_sample(smpl(9600, 43200))[1]
    assert "jumps from 9" in remark
    assert "alike at 0.20 and 0.90 s" in remark
    assert shaped_sample(smpl(9600, 43200, kind=1))[1] == ()
    assert shaped_sample(smpl(9600, 43200), Curve.from_points([0, 1], [700, 700]))[1] == ()
    said = cli("shape", "in.wav", "--like", "swell", "-o", "o.flac")
    assert "Warning: o.flac does not keep, from in.wav: root key and loop points." in said


def test_a_bypass_leaves_the_file_as_it_came():
    shaped_sample(smpl(9650, 43200), settings={"depth": 0})
    assert Path("out.wav").read_bytes() == Path("in.wav").read_bytes()

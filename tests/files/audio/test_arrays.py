import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytimbre.errors import PytimbreError
from pytimbre.files.audio.arrays import AudioArray, open_audio


@given(st.integers(1, 8), st.integers(9, 50_000), st.booleans())
def test_either_axis_may_be_time_and_comes_back_as_it_was(channels, frames, time_last):
    by_frame = np.random.default_rng(frames).uniform(-1, 1, (frames, channels)).astype(np.float32)
    given_array = by_frame.T if time_last else by_frame
    audio = AudioArray(given_array, 8000)
    read = np.vstack(list(audio.blocks()))
    assert np.array_equal(read, by_frame)
    assert np.array_equal(audio.laid_out_alike(read), given_array)
    assert not np.shares_memory(next(audio.blocks()), given_array)


@pytest.mark.parametrize(
    "samples",
    [
        np.int16([-16384, 0]),
        np.int32([-(1 << 30), 0]),
        np.uint8([64, 128]),
        np.array([-16384, 0], ">i2"),
        [-0.5, np.nan],
    ],
)
def test_integers_are_scaled_and_nan_is_silence(samples):
    assert next(AudioArray(samples, 44100.0).blocks()).tolist() == [[-0.5], [0.0]]


@pytest.mark.parametrize(
    ("source", "rate", "cause"),
    [
        (np.zeros(9), None, "needs its sample rate"),
        (np.zeros(9), 44.1, "whole number from 4000 to 768000 Hz, not 44.1"),
        (np.zeros(9), "44100", "whole number"),
        (np.zeros(9), np.nan, "whole number"),
        (np.zeros((0, 2)), 8000, "no samples"),
        (np.zeros((2, 2, 9)), 8000, r"not \(2, 2, 9\)"),
        (np.zeros((1025, 200)), 8000, "up to 64 channels"),
        (np.zeros(9, complex), 8000, "not an array of complex128"),
        ([1, 2, 3], 8000, "has no full scale"),
        ((np.zeros(9), 8000), None, "their rate as rate="),
        (None, 8000, "not NoneType"),
        ("take.wav", 8000, "a file has its own"),
    ],
)
def test_what_is_no_audio_is_refused(source, rate, cause):
    with pytest.raises(PytimbreError, match=cause):
        open_audio(source, rate)

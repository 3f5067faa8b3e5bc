import contextlib
import functools
import struct
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.media import RATE, chunk, encoded, opened, samples_of, saved, smpl, sweep, with_chunks

from pytimbre import PytimbreError
from pytimbre.files.audio.metadata import Metadata
from pytimbre.files.audio.reading import AudioFile

SOUND = sweep()
IN_ONE_FOLDER = {"suppress_health_check": [HealthCheck.function_scoped_fixture]}


def stating(container, size):
    """As a recorder leaves it that last wrote its header after `size` bytes of sound."""
    whole = saved(SOUND, container, "PCM_16")
    return saved(SOUND[: size // 2], container, "PCM_16")[: len(whole) - 2 * RATE] + whole[-2 * RATE :]


@pytest.mark.parametrize("container", ["WAV", "WAVEX", "RF64", "W64", "AIFF", "CAF"])
@pytest.mark.parametrize("size", [0, RATE // 2])
def test_a_stale_header_hides_nothing(container, size, caplog):
    file = opened(stating(container, size))
    assert file.frames == RATE
    assert np.array_equal(samples_of(file), SOUND)
    assert caplog.messages == [
        f"sound has a header that was never finished: it holds 1.00 s, not the {size / 2 / RATE:.2f} s that it states."
    ]


@pytest.mark.parametrize("container", ["WAV", "RF64", "W64", "AIFF", "CAF", "AU"])
def test_a_file_that_was_cut_off_gives_what_it_holds(container):
    file = opened(saved(SOUND, container, "PCM_24")[: -3 * RATE // 4 - 1])
    assert np.array_equal(samples_of(file), SOUND[: RATE * 3 // 4 - 1])
    assert "cut off" in file.damage
    assert "holds 0.75 s" in file.damage


@pytest.mark.parametrize(
    ("container", "codec"), [("wav", "pcm_s16le"), ("w64", "pcm_s24le"), ("caf", "pcm_s16be"), ("flac", "flac")]
)
def test_a_file_from_a_pipe_is_whole(container, codec):
    file = opened(encoded(SOUND, container, codec, piped=True))
    assert (file.seconds, file.damage) == (1, None)
    assert np.array_equal(samples_of(file), SOUND)


@pytest.mark.parametrize(
    "tail",
    [
        b"TAG" + bytes(125),
        b"ID3" + bytes(9000),
        bytes(500),
        chunk(b"LIST", bytes(9000))[:-9],
        chunk(b"Odd!", bytes(9001)),
    ],
    ids=["ID3v1", "ID3v2", "padding", "a chunk that is cut off", "a maker's chunk"],
)
def test_what_follows_the_sound_is_not_taken_for_it(tail):
    file = opened(saved(SOUND, "WAV") + tail)
    assert (file.frames, file.damage) == (RATE, None)


def test_chunks_are_found_behind_audio_of_no_stated_size():
    file = opened(stating("WAV", 0) + smpl(100, 200) + chunk(b"LIST", b"INFO"))
    assert np.array_equal(samples_of(file), SOUND)
    assert Metadata(file).loops == [(100, 200, False)]


def test_a_wav_that_ran_past_4_gb_is_measured_at_once():
    Path("long.wav").write_bytes(data := saved(SOUND, "WAV"))
    with Path("long.wav").open("r+b") as raw:
        raw.truncate(len(data) + (1 << 32))  # a hole, which takes no disk
    file = AudioFile(Path("long.wav"))
    assert file.frames == RATE + (1 << 31)
    assert np.array_equal(next(file.blocks())[:RATE, 0], SOUND)


def test_a_file_that_grows_keeps_its_length_and_one_that_shrinks_is_refused():
    file = opened(data := stating("WAV", 0))
    file.path.write_bytes(data + data[-9000:])
    assert len(samples_of(file)) == RATE
    file.path.write_bytes(data[:-9000])
    with pytest.raises(PytimbreError, match="was changed while"):
        samples_of(file)


def test_a_limit_on_length_needs_no_more_than_its_own_worth_decoded():
    file = opened(saved(np.zeros(20 * RATE), "FLAC")[:-40])
    assert file.lasts_over(2)
    assert file.damage is None  # its end was never reached
    assert not file.lasts_over(20)
    assert "cut off" in file.damage


@settings(max_examples=60, **IN_ONE_FOLDER)
@given(
    st.sampled_from(["WAV", "AIFF", "CAF", "W64", "FLAC"]),
    st.sampled_from(["PCM_16", "PCM_24"]),
    st.integers(1, 8),
    st.integers(1, 40000),
)
def test_lossless_files_are_read_exactly(container, subtype, channels, frames):
    noise = np.random.default_rng(frames).integers(-32768, 32768, (frames, channels)) / 32768
    file = opened(saved(noise, container, subtype))
    assert np.array_equal(np.vstack(list(file.blocks())), noise)
    assert (file.frames, file.subtype, file.damage) == (frames, subtype, None)


@settings(max_examples=100, **IN_ONE_FOLDER)
@given(st.integers(0, (1 << 32) - 1) | st.integers(0, 2 * RATE - 4096), st.integers(0, (1 << 32) - 1))
def test_whatever_sizes_a_wav_states_all_its_sound_is_read(inner, outer):
    data = bytearray(saved(SOUND, "WAV"))
    data[4:8], data[40:44] = struct.pack("<I", outer), struct.pack("<I", inner)
    assert np.array_equal(samples_of(opened(data)), SOUND)


def test_a_size_that_leads_out_of_any_file_prints_nothing(capfd):
    data = saved(SOUND, "W64")
    with contextlib.suppress(PytimbreError):
        samples_of(opened(data[:63] + b"\x70" + data[64:]))
    assert capfd.readouterr() == ("", "")


@functools.cache
def specimens():
    short = SOUND[:6000]
    plain = [saved(short, container) for container in ("AIFF", "CAF", "W64", "RF64", "FLAC", "OGG", "MP3")]
    coded = [encoded(short, *form) for form in (("mp4", "aac"), ("webm", "libopus"), ("wav", "libmp3lame"))]
    return [with_chunks(saved(short, "WAV"), smpl(10, 500)), *plain, *coded]


@settings(max_examples=300, **IN_ONE_FOLDER)
@given(
    st.integers(0, 10),
    st.lists(st.tuples(st.integers(0, 150) | st.integers(0, 9000), st.binary(max_size=4)), max_size=4),
    st.floats(0, 2),
)
def test_any_damage_gives_sound_or_a_clear_error_and_prints_nothing(capfd, which, changes, kept):
    data = bytearray(specimens()[which])
    for at, new in changes:
        data[at % len(data) : at % len(data) + len(new)] = new
    with contextlib.suppress(PytimbreError):
        file = opened(data[: round(kept * len(data))])
        Metadata(file).left_out("AIFF", keeps_depth=True)
        assert file.frames == len(samples := samples_of(file))
        assert np.isfinite(samples).all()
    assert capfd.readouterr() == ("", "")

from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.media import RATE, encoded, opened, samples_of, saved, sweep
from support.signals import tone

from pytimbre import PytimbreError
from pytimbre.files.audio.copying import Copy

SOUND = sweep()


def pitches(samples):
    return np.abs(np.fft.rfft(samples, RATE, axis=0)).argmax(axis=0).tolist()


@pytest.mark.parametrize("subtype", ["VORBIS", "OPUS"])
@pytest.mark.parametrize("frames", [100, 4410, 8820, 22050, 44100])
def test_a_short_file_keeps_its_length(subtype, frames):
    file = opened(saved(SOUND[:frames], "OGG", subtype))
    assert (file.frames, file.damage) == (frames, None)


@pytest.mark.parametrize("channels", range(1, 10))
def test_each_channel_stays_on_its_speaker_whichever_decoder_reads_it(channels):
    sines = [60 + 100 * index for index in range(channels)][::-1]  # the last of six is for the subwoofer
    data = saved(np.column_stack([tone(hertz, [0.2], 3) for hertz in sines]), "OGG")
    copy = Copy(whole := opened(data), Path("copy.ogg"))
    list(copy.write(whole.blocks()))
    assert (pitches(soundfile.read("copy.ogg", always_2d=True)[0]), list(copy.remarks())) == (sines, [])
    if channels <= 8:
        assert pitches(np.vstack(list(whole.blocks()))) == pitches(np.vstack(list(opened(data[:-9], "cut").blocks())))


def test_a_chain_is_read_through_changes_of_rate_channels_and_codec():
    first, second = tone(440, [0.3]), tone(550, [0.3], rate=22050)
    data = (
        saved(first, "OGG") + saved(np.c_[second, second], "OGG", rate=22050) + saved(tone(660, [0.3]), "OGG", "OPUS")
    )
    file = opened(data)
    assert (file.rate, file.channels, file.frames, file.damage) == (RATE, 1, 3 * RATE, None)
    assert pitches(samples_of(file).reshape(3, RATE).T) == [440, 550, 660]


def test_a_damaged_link_is_named_and_the_rest_is_read():
    whole = saved(np.tile(SOUND, 8), "OGG")
    damaged = whole[: len(whole) * 2 // 3] + bytes(50) + whole[len(whole) * 2 // 3 + 50 :]
    file = opened(whole + damaged + whole)
    assert np.array_equal(samples_of(file)[-8 * RATE :], samples_of(opened(whole, "whole")))
    assert "3 streams, and number 2 is cut off or damaged" in file.damage


def test_tags_are_read():
    tags = {"LOOPSTART": "1000", "LOOPLENGTH": "3000"}
    data = encoded(SOUND, "ogg", "libopus", tags=tags)
    assert Copy(opened(data), Path("b.wav")).loops == [(1000, 4000, False)]
    with soundfile.SoundFile("titled.ogg", "w", RATE, 1) as file:
        file.title = "Take 2"
        file.write(SOUND)
    assert "Take 2" in opened(Path("titled.ogg").read_bytes()).tags.values()


CHAIN = saved(SOUND[:9000], "OGG") + saved(SOUND[:9000], "OGG", "OPUS")


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(4, len(CHAIN)), st.integers(0, 3000), st.binary(max_size=40) | st.just(b"OggS\0" * 500))
def test_any_damage_is_refused_or_read_with_no_sound_made_up(start, lost, junk):
    try:
        seconds = opened(CHAIN[:start] + junk + CHAIN[start + lost :]).seconds
    except PytimbreError as error:
        assert "sound" in str(error)
    else:
        assert 0 < seconds < 0.45

import socket
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import correlate
from support.media import RATE, encoded, opened, samples_of, saved, sweep

from pytimbre import PytimbreError

SOUND = sweep()


def lag(samples):
    return correlate(samples, SOUND).argmax() - (len(SOUND) - 1)


@pytest.mark.parametrize(
    ("container", "codec", "video_s"),
    [
        *(("ipod", "aac", 0), ("ipod", "alac", 0), ("mp4", "aac", 2), ("mov", "pcm_s24le", 2), ("caf", "alac", 0)),
        *(("webm", "libopus", 0), ("matroska", "flac", 2), ("ogg", "libopus", 0), ("mp3", "libmp3lame", 0)),
    ],
)
def test_phones_and_videos_keep_their_length_and_timing(container, codec, video_s):
    file = opened(encoded(SOUND, container, codec, video_s=video_s))
    samples = samples_of(file)
    assert (file.rate, file.frames, lag(samples), file.damage) == (RATE, RATE, 0, None)
    assert np.std(samples - SOUND) < 0.03


def test_a_sound_track_that_starts_late_keeps_the_pictures_time():
    file = opened(encoded(SOUND, "mp4", "aac", video_s=2, late_s=0.5))
    assert lag(samples_of(file)) == pytest.approx(RATE / 2, abs=RATE / 1000)
    assert file.damage is None


@pytest.mark.parametrize(("container", "codec"), [("adts", "aac"), ("wav", "libmp3lame"), ("mpegts", "mp2")])
def test_bare_streams_are_read_with_their_encoders_delay(container, codec):
    file = opened(encoded(SOUND, container, codec))
    assert (file.seconds, file.damage) == (pytest.approx(1.03, abs=0.03), None)


def test_a_variable_rate_mp3_with_no_header_is_read_to_its_end():
    """Its first frames are the largest, so a length guessed from them is far too short."""
    sound = np.r_[np.random.default_rng(0).uniform(-0.5, 0.5, RATE // 2), np.zeros(3 * RATE), SOUND]
    data = saved(sound, "MP3", bitrate_mode="VARIABLE", compression_level=0.1)
    file = opened(data[data.index(b"\xff\xfb", 4) :])
    assert (file.seconds, file.damage) == (pytest.approx(4.53, abs=0.03), None)
    assert lag(samples_of(file)[RATE:]) == pytest.approx(2.5 * RATE, abs=1200)


@pytest.mark.parametrize(
    "lead", [bytes(700), b"ID3\3\0\0\0\0\1\0" + bytes(128 + 300), b"HTTP/1.1 200 OK\r\n\r\n"], ids=len
)
def test_an_mp3_behind_padding_or_junk(lead):
    assert np.array_equal(samples_of(opened(lead + saved(SOUND, "MP3"))), samples_of(opened(saved(SOUND, "MP3"))))


@pytest.mark.parametrize("container", ["MP3", "FLAC", "OGG"])
def test_files_joined_end_to_end_are_all_read(container):
    assert opened(saved(SOUND, container) + saved(SOUND, container)).seconds == pytest.approx(2, abs=0.08)


def test_a_change_of_rate_and_channels_half_way():
    file = opened(saved(SOUND, "MP3") + saved(np.c_[SOUND, SOUND], "MP3", rate=24000))
    assert (file.rate, file.channels, file.seconds) == (RATE, 1, pytest.approx(3, abs=0.15))


@pytest.mark.parametrize(
    ("container", "codec"), [("mp3", "libmp3lame"), ("flac", "flac"), ("ogg", "libopus"), ("webm", "libopus")]
)
def test_a_stream_that_was_cut_off_says_so_once(container, codec, caplog, capfd):
    data = encoded(np.tile(SOUND, 4), container, codec)
    file = opened(data[: len(data) * 6 // 10])
    assert 1.9 < file.seconds < 2.5
    assert len(samples_of(file)) == file.frames
    assert [f"holds {file.seconds:.2f} s" in message and "cut off" in message for message in caplog.messages] == [True]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("container", "codec"), [("flac", "flac"), ("ipod", "aac")])
def test_after_damage_the_sound_keeps_its_time(container, codec):
    data = bytearray(encoded(np.r_[np.tile(SOUND[::-1], 4), SOUND], container, codec))
    data[len(data) // 2 : len(data) // 2 + 900] = np.random.default_rng(0).bytes(900)
    file = opened(data)
    assert lag(samples_of(file)[4 * RATE :]) == 0
    assert "silence stands in" in file.damage


def test_a_tag_in_an_old_code_page_spoils_neither_the_sound_nor_the_other_tags():
    data = encoded(SOUND, "flac", "flac", tags={"TITLE": "Lxuten", "LOOPSTART": "1000"})
    file = opened(data.replace(b"Lxuten", "Läuten".encode("cp1252")))
    assert np.array_equal(samples_of(file), SOUND)
    assert (file.tags["TITLE"], file.tags["LOOPSTART"]) == ("L\udce4uten", "1000")


def test_what_cannot_be_read_is_explained():
    with pytest.raises(PytimbreError, match="no sound track"):
        opened(encoded(SOUND, "mp4", None, video_s=1))
    with pytest.raises(PytimbreError, match="index is missing"):
        opened(encoded(SOUND, "ipod", "aac")[:3000])


@pytest.mark.parametrize("name", ["list.m3u8", "list.m4a"])
def test_a_playlist_opens_no_other_file_and_no_connection(name):
    Path("other.mp3").write_bytes(saved(SOUND, "MP3"))
    with socket.create_server(("127.0.0.1", 0)) as server:
        for target in ("other.mp3", f"http://127.0.0.1:{server.getsockname()[1]}/other.mp3"):
            playlist = f"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{target}\n#EXT-X-ENDLIST\n"
            for text in (playlist, f"ffconcat version 1.0\nfile '{target}'\n"):
                with pytest.raises(PytimbreError, match="not recognised"):
                    opened(text.encode(), name)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()

import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.media import RATE, chunk, encoded, opened, samples_of, saved, smpl, sweep, with_chunks

from pytimbre.files.audio.copying import Copy
from pytimbre.files.audio.reading import AudioFile

SOUND = sweep(4801)
RECORDER = chunk(b"bext", b"Scene 4".ljust(603, b"\0")) + chunk(b"iXML", b"<BWFXML/>")
SAMPLER = smpl(1000, 4000) + chunk(b"inst", bytes([57, 0, 0, 50, 60, 1, 127])) + chunk(b"acid", b"\1" + bytes(23))
SAMPLER += chunk(b"cue ", struct.pack("<III4sIII", 1, 1, 700, b"data", 0, 0, 700)) + chunk(b"LIST", b"adtl")
MARKS = chunk(b"MARK", struct.pack(">HHIB3sHIBx", 2, 1, 1000, 3, b"beg", 2, 4000, 0), ">")
MARKS += chunk(b"INST", struct.pack(">Bb4Bh6H", 57, -25, 50, 60, 1, 127, 0, 1, 1, 2, 0, 0, 0), ">")


def copied(data, name):
    copy = Copy(source := opened(data), Path(name))
    list(copy.write(source.blocks()))
    return Path(name).read_bytes(), list(copy.remarks())


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.wav", with_chunks(saved(SOUND, "WAV", "PCM_24"), RECORDER, SAMPLER)),
        ("a.aif", with_chunks(saved(SOUND, "AIFF", "PCM_16"), MARKS, chunk(b"APPL", b"EXS24", ">"))),
        ("a.caf", saved(SOUND, "CAF").replace(b"free", b"mark", 1)),
    ],
    ids=["WAV", "AIFF", "CAF"],
)
def test_an_unchanged_copy_is_the_same_file(name, data):
    assert copied(data, name) == (data, [])


@pytest.mark.parametrize(
    ("name", "container", "subtype"),
    [
        *(("a.wav", "WAV", subtype) for subtype in ("PCM_U8", "PCM_16", "PCM_32", "FLOAT", "DOUBLE", "ULAW")),
        *(("a.wav", "WAVEX", "PCM_24"), ("a.wav", "RF64", "PCM_16"), ("a.w64", "W64", "PCM_16")),
        *(("a.aif", "AIFF", "PCM_S8"), ("a.aif", "AIFF", "FLOAT"), ("a.flac", "FLAC", "PCM_16")),
    ],
)
def test_the_format_and_bit_depth_are_kept(name, container, subtype):
    assert copied(saved(np.c_[SOUND, -SOUND], container, subtype), name)[1] == []
    assert (soundfile.info(name).format, soundfile.info(name).subtype) == (container, subtype)
    assert np.array_equal(soundfile.read(name)[0], soundfile.read("sound")[0])


def test_flac_keeps_its_tags_and_the_loop_in_them():
    tags = {"TITLE": "Läuten", "LOOPSTART": "1000", "LOOPLENGTH": "3000"}
    assert copied(encoded(SOUND, "flac", "flac", tags=tags), "a.flac")[1] == []
    file = AudioFile(Path("a.flac"))
    assert tags.items() <= dict(file.tags).items()
    assert Copy(file, Path("b.wav")).loops == [(1000, 4000, False)]
    assert np.array_equal(soundfile.read("a.flac")[0], SOUND)


def test_root_key_and_loop_pass_between_aiff_and_wav():
    wav, remarks = copied(with_chunks(saved(SOUND, "AIFF"), MARKS), "a.wav")
    root, fraction, _, _, loops, _, _, kind, start, last = struct.unpack_from("<10I", wav, wav.index(b"smpl") + 20)
    assert (root, fraction, loops, kind, start, last, remarks) == (57, 1 << 30, 1, 0, 1000, 3999, [])
    aiff, remarks = copied(wav, "a.aif")
    assert aiff.endswith(chunk(b"MARK", struct.pack(">HHIxxHIxx", 2, 1, 1000, 2, 4000), ">") + MARKS[-28:])


def test_what_a_format_cannot_hold_is_named():
    data = with_chunks(saved(SOUND, "WAV", "FLOAT"), RECORDER, SAMPLER)
    assert copied(data, "a.flac")[1] == [
        "a.flac does not keep, from sound: root key and loop points; recorder data; tempo; markers; tags and labels",
        "a.flac is 24-bit, since it cannot be 32-bit float as sound is",
    ]
    assert copied(data, "a.aif")[1] == ["a.aif does not keep, from sound: recorder data; tempo; tags and labels"]
    assert copied(encoded(SOUND, "ipod", "aac"), "a.wav")[1] == []
    assert "tags" in copied(encoded(SOUND, "ipod", "aac", tags={"title": "Memo"}), "a.wav")[1][0]


def test_16_bits_are_dithered_but_not_in_silence_and_never_wrap():
    faint = 0.4 / 32768 * np.sin(2 * np.pi * np.arange(RATE) / 48)
    copy = Copy(opened(saved(SOUND, "WAV")), Path("a.wav"))
    list(copy.write([np.r_[faint, np.zeros(100), 1.5, -1.5].astype(np.float32)[:, np.newaxis]]))
    out = soundfile.read("a.wav", dtype="int16")[0]
    assert out[:RATE] / 32768 @ faint / (faint @ faint) == pytest.approx(1, abs=0.05)  # rounding alone would give 0
    assert out[RATE:].tolist() == [0] * 100 + [32767, -32768]


NAMES = st.sampled_from([b"smpl", b"inst", b"cue ", b"acid", b"MARK", b"INST", b"LIST", b"Own!"])
CHUNKS = st.lists(st.tuples(NAMES, st.binary(max_size=90)), max_size=4)


@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(["WAV", "AIFF"]), st.sampled_from(["WAV", "AIFF", "FLAC"]), CHUNKS, CHUNKS)
def test_any_chunks_leave_the_sound_whole_and_are_kept_within_a_format(source, target, before, after):
    sides = [b"".join(chunk(*each, "<" if source == "WAV" else ">") for each in side) for side in (before, after)]
    data = with_chunks(saved(SOUND, source), *sides)
    made, _ = copied(data, f"a.{target}")
    assert np.array_equal(samples_of(opened(made)), SOUND)
    assert made == data or source != target


def with_mask(mask, channels=6):
    data = saved(np.tile(SOUND[:, np.newaxis], channels), "WAVEX", "PCM_16")
    at = data.index(b"fmt ") + 28
    return data[:at] + struct.pack("<I", mask) + data[at + 4 :]


@pytest.mark.parametrize(
    ("data", "lost_in"),
    [
        (with_mask(0x3F), ["aif", "caf"]),
        (with_mask(0x707), ["aif", "caf", "flac", "ogg"]),
        (with_mask(0x3, 2), []),
        (with_mask(0), []),
        (saved(np.tile(SOUND[:, np.newaxis], 6), "OGG"), ["aif", "caf", "wav"]),
        (saved(np.tile(SOUND[:, np.newaxis], 6), "FLAC"), ["aif", "caf", "wav"]),
    ],
    ids=["5.1", "hexagon", "stereo", "unstated", "Ogg", "FLAC"],
)
def test_a_speaker_layout_that_is_lost_is_named(data, lost_in):
    suffixes = ("aif", "caf", "flac", "ogg", "wav")
    assert [each for each in suffixes if "speaker layout" in "".join(copied(data, f"a.{each}")[1])] == lost_in

import pytest
from support.processes import ROOT
from support.signals import melody, timed

from pytimbre.performance.voice_allocation import allocate_voices
from pytimbre.wind.profiles import MAPPING_DEFAULTS, read_profile


def exclusive(*data):
    return (0, 0xF0, 0, 0, 0, 0, bytes(data))


@pytest.mark.parametrize(
    ("channel", "pitches", "set_up", "is_drums"),
    [
        (9, [36, 38, 49], [], True),
        (9, [36, 38, 49], [(0, 0xC9, 25)], True),
        (9, [72, 74, 76], [], False),
        (9, [50, 52, 53], [(0, 0xC9, 71)], False),
        (9, [50, 52, 53], [(0, 0xB9, 2, 80)], False),
        (10, [72, 74, 76], [(0, 0xBA, 0, 120)], True),
        (10, [36, 38, 49], [(0, 0xBA, 0, 127)], False),
        (10, [36, 38, 49], [exclusive(0x43, 0x10, 0x4C, 0, 0, 0x7E, 0), (0, 0xBA, 0, 127)], True),
        (10, [36, 38, 49], [exclusive(0x41, 0x10, 0x42, 0x12, 0x40, 0x1A, 0x15, 2, 15)], True),
    ],
)
def test_drums_with_long_notes_are_told_from_a_melody(channel, pitches, set_up, is_drums):
    parts = allocate_voices(timed(set_up + melody([60], 1) + melody(pitches, 0.5, channel=channel)))
    assert (channel + 1 not in parts.channels.values()) == is_drums
    assert parts.remarks == [f"channel {channel + 1} holds drums, and is left out"] * is_drums


def test_a_notation_programs_file_gets_a_remark_and_its_profile_settles_it():
    dynamics = [(0.5 * step, 0xB0, 1, 50 + 20 * step) for step in range(3)]
    messages = timed(dynamics + melody([24], 1.5, start=0.09) + melody([60, 62, 64], 0.5))
    assert "keyswitches and its dynamics on controller 1" in allocate_voices(messages).remarks[0]
    profile = read_profile(ROOT / "library/profiles/notation.toml")
    parts = allocate_voices(messages, lambda _: profile)
    assert (parts.remarks, parts.most_at_once) == ([], 1)


def test_a_bass_line_and_a_real_vibrato_get_none():
    swells = [(0.5 * step + late, 0xB0, 1, value) for step in range(4) for late, value in ((0.05, 0), (0.3, 90))]
    assert allocate_voices(timed(swells + melody([28, 33, 40, 45], 0.5)), lambda _: MAPPING_DEFAULTS).remarks == []

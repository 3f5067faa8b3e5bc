from pathlib import Path

import mido
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pytimbre import Curve, save_curve
from pytimbre.brightness.curves.curve import CURVE_NOTE
from pytimbre.files.midi.midi_file import read_midi
from pytimbre.midi import CONTROL
from pytimbre.performance.automation import Automation, automate

TIME = np.linspace(0, 2, 201)
# A note that brightens as it swells by 12 dB, and then one that darkens as it fades.
ARCH = Curve(
    TIME,
    500 * 2 ** (1 - abs(TIME - 1)),
    np.full(201, 220.0),
    -20 - 12 * abs(TIME - 1),
    np.array([(0, 1, 1, 57), (1, 2, 2, 57)], CURVE_NOTE),
)


def track(*events):
    """Each event is a tick and a message."""
    events = sorted(events, key=lambda event: event[0])
    ticks = [0, *(tick for tick, _ in events)]
    return mido.MidiTrack(message.copy(time=b - a) for (b, message), a in zip(events, ticks, strict=False))


def notes(*spans, channel=0):
    """960 ticks are a second, at the default tempo."""
    return [
        (tick, mido.Message(kind, channel=channel, note=pitch, velocity=80))
        for on, off, pitch in spans
        for tick, kind in ((on, "note_on"), (off, "note_off"))
    ]


def cc(tick, number, value, channel=0):
    return tick, mido.Message("control_change", channel=channel, control=number, value=value)


@pytest.fixture
def shape(cli):
    def run(tracks, *flags, status=0, **header):
        mido.MidiFile(tracks=tracks, **header).save("in.mid")
        save_curve(ARCH, "arch.json")
        return cli("shape", "in.mid", "--like", "arch.json", "-o", "out.mid", *flags, status=status)

    return run


def lane(number, channel=1):
    messages = read_midi(Path("out.mid"))
    return np.reshape([m[0:4:3] for m in messages if m[1:3] == (CONTROL + channel - 1, number)], (-1, 2)).T


def held(times, number=1, channel=1):
    at, values = lane(number, channel)
    return values[at.searchsorted(np.add(times, 1e-6)) - 1]


def events_of(path, but):
    """By track, with their ticks."""
    return [
        [
            (tick, message.copy(time=0))
            for tick, message in zip(np.cumsum([each.time for each in own]), own, strict=True)
            if not message.is_cc(but)
        ]
        for own in mido.MidiFile(path).tracks
    ]


def test_each_note_takes_the_next_shape_through_a_change_of_tempo_and_all_else_stays(shape):
    conductor = track(
        (0, mido.MetaMessage("key_signature", key="Eb")), (480, mido.MetaMessage("set_tempo", tempo=1_000_000))
    )
    extras = (
        (0, mido.MetaMessage("track_name", name="Cello")),
        (0, mido.Message("sysex", data=[1, 2])),
        cc(0, 10, 30, 2),
    )
    cello = track(*extras, cc(0, 1, 0, 2), cc(0, 121, 0, 2), *notes((0, 720, 60), (960, 1440, 64), channel=2))
    said = shape([conductor, cello, track(*notes((0, 60, 36), channel=9))], "--cc", 1)
    assert "Shaped 2 notes on channel 3" in said
    assert "channel 10 holds drums" in said
    assert events_of("out.mid", but=1) == events_of("in.mid", but=1)
    assert held([0, 0.25, 0.5, 0.75, 0.99, 1.5, 2, 2.49], channel=3) == pytest.approx(
        [16, 42, 68, 94, 119, 120, 68, 17], abs=4
    )
    assert [getattr(each, "control", each.type) for each in mido.MidiFile("out.mid").tracks[1][3:6]] == [
        121,
        1,
        "note_on",
    ]
    assert np.diff(lane(1, 3)[0]).min() >= 0.027
    assert not lane(1, 10).size


def test_the_level_follows_general_midis_law_and_range_and_depth_scale_the_brightness(shape):
    shape([track(*notes((0, 960, 60)))], "--cc", 74, "--level-cc", 11, "--cc-range", "100:60")
    assert np.diff(40 * np.log10(held([0.1, 0.9], 11))) == pytest.approx(12 * 0.92 * 0.8, abs=0.6)
    assert held([0, 0.99], 74) == pytest.approx([100, 60], abs=2)
    shape([track(*notes((0, 960, 60)))], "--cc", 1, "--depth", 0)
    assert lane(1)[1].tolist() == [68]


def test_a_chord_takes_one_shape_a_keyswitch_none_and_a_held_note_gets_its_own_back(shape):
    shape([track(*notes((0, 10, 12), (960, 1920, 60), (965, 1920, 64), (970, 1920, 67), (1920, 2880, 60)))], "--cc", 1)
    assert held([1, 1.5, 1.98, 2.5, 2.98]) == pytest.approx([16, 68, 118, 68, 18], abs=4)
    shape([track(*notes((0, 3840, 48), (960, 1920, 72)))], "--cc", 1)
    assert held([0.9, 1.1, 1.9, 3]) == pytest.approx([39, 110, 26, 94], abs=4)
    assert np.abs(np.diff(lane(1)[1])).max() < 60  # the handover of 78 glides


def test_an_mpe_zone_is_one_part(shape):
    zone = cc(0, 101, 0), cc(0, 100, 6), cc(0, 6, 15)
    shape([track(*zone, *notes((0, 960, 60), channel=1), *notes((960, 1920, 62), channel=2))], "--cc", 74)
    assert [held([0], 74, 2)[0], held([1], 74, 3)[0]] == pytest.approx([16, 120], abs=3)


def test_the_scores_own_moves_are_kept_under_the_shape_unless_they_are_to_be_replaced(shape):
    score = [track(*notes((0, 960, 60), (960, 1920, 60))), track(cc(0, 1, 30), cc(960, 1, 90))]
    assert "--replace-cc" in shape(score, "--cc", 1, "--cc-range", "44:84")
    assert held([0, 0.5, 1.5, 1.99]) == pytest.approx([10, 30, 90, 70], abs=3)
    assert len(mido.MidiFile("out.mid").tracks[1]) == 1
    assert "Warning" not in shape(score, "--cc", 1, "--replace-cc")
    assert held([0.5, 1.5]) == pytest.approx([68, 68], abs=4)


def test_align_gives_each_note_the_shape_of_the_one_that_it_matches(tmp_path):
    pitches, time = [60, 62, 67, 65, 72, 71], np.linspace(0, 6, 601)
    played = np.array([(i, i + 1, i + 1, pitch) for i, pitch in enumerate(pitches)], CURVE_NOTE)
    curve = Curve(time, 400 * 2 ** (np.floor(time) / 5), 0 * time, 0 * time, played)
    written = [(960 * i, 960 * i + 900, pitches[k]) for i, k in enumerate((0, 1, 3, 4, 5))]
    mido.MidiFile(tracks=[track(*notes(*written))]).save("in.mid")
    automate(Path("in.mid"), curve, Path("out.mid"), Automation(1, low=0, high=100, align=True))
    assert held(np.arange(5) + 0.5) == pytest.approx([0, 20, 60, 80, 100], abs=1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "--cc 1"),
        (["--cc", 120], "120 is not a controller"),
        (["--cc", -1], "is not a controller"),
        (["--cc", 0], "selects a bank"),
        (["--level-cc", 101], "sets parameters"),
        (["--cc", 1, "--level-cc", 1], "a controller each"),
        (["--cc", 1, "--cc-range", "0:200"], "from 0 to 127"),
        (["--cc", 1, "--cc-range", "low"], "such as 16:120"),
        (["--cc", 1, "--live"], "--live is for a sound"),
        (["--cc", 1, "--max-boost", 0], "--max-boost is for a sound"),
        (["--cc", 1, "-o", "out.wav"], "must end in .mid"),
        (["--cc", 1, "-o", "in.mid"], "already read from"),
    ],
)
def test_a_mistake_is_named(shape, flags, cause):
    usage = "--" in cause or "such as" in cause
    assert cause in shape([track(*notes((0, 960, 60)))], *flags, status=1 + usage)
    assert not Path("out.mid").exists()


def test_a_file_with_no_notes_or_a_damaged_one_is_refused(shape, cli):
    assert "in.mid holds no notes" in shape([track(cc(0, 1, 3))], "--cc", 1, status=1)
    mido.MidiFile(tracks=[track(*notes((0, 960, 60), (960, 1920, 62)))]).save("in.mid")
    Path("in.mid").write_bytes(Path("in.mid").read_bytes()[:-6])
    assert "would lose some" in cli("shape", "in.mid", "--like", "swell", "-o", "out.mid", "--cc", 1, status=1)


SPANS = st.lists(st.tuples(st.integers(0, 3000), st.integers(0, 900), st.integers(40, 90)), min_size=1, max_size=8)


@settings(max_examples=60)
@given(st.lists(SPANS, min_size=1, max_size=3), st.sampled_from([1, 2]), st.sampled_from([24, 480]))
def test_whatever_the_score_only_the_controller_changes_and_the_first_note_has_a_value(tracks, form, division):
    made = [
        track(*notes(*((on, on + length, pitch) for on, length, pitch in own), channel=i % 2))
        for i, own in enumerate(tracks)
    ]
    mido.MidiFile(type=form, ticks_per_beat=division, tracks=made).save("in.mid")
    automate(Path("in.mid"), ARCH, Path("out.mid"), Automation(1))
    assert events_of("out.mid", but=1) == events_of("in.mid", but=1)
    first = next(message for message in read_midi(Path("out.mid")) if message.status in (0x90, 0xB0))
    assert first.kind == CONTROL


def test_the_scores_own_level_counts_from_its_first_event_and_goes_on_after_the_keys_are_up(shape):
    played = notes((0, 960, 60), (960, 1920, 60), (1920, 2880, 60))
    shape([track(*played)], "--level-cc", 11)
    plain = held([0.5, 1.5, 2.5], 11)
    shape([track(*played, cc(1920, 11, 40))], "--level-cc", 11)
    assert held([0.5, 1.5, 2.5], 11) == pytest.approx(plain * [1, 1, 40 / 127], abs=2)
    shape([track(*played), track(cc(3360, 11, 64), cc(3840, 11, 0))], "--level-cc", 11)
    assert held([3.4, 3.5, 4], 11) == pytest.approx([125, 63, 0], abs=3)

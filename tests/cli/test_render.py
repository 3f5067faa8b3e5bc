import mido
import pytest
import soundfile
from support.scores import note, score
from support.signals import cents_from, excerpt, hertz


def test_a_type_1_file_with_tempo_changes_and_two_parts(cli, tmp_path):
    tempo = [mido.MetaMessage("set_tempo", tempo=500_000), mido.MetaMessage("set_tempo", tempo=1_000_000, time=480)]
    low = [mido.Message("control_change", control=10, value=0, channel=2), *note(57, 480, 2), *note(62, 480, 2)]
    high = [mido.Message("control_change", control=10, value=127, channel=9), *note(76, 960, 9)]
    cli("render", score(tmp_path / "s.mid", tempo, low, high), "-o", "out.flac", "--rate", 44100)
    sound, rate = soundfile.read("out.flac")
    assert (rate, len(sound)) == (44100, round(1.8 * 44100))
    for start, end, side, pitch in ((0.1, 0.45, 0, 57), (0.6, 1.45, 0, 62), (0.1, 1.45, 1, 76)):
        assert abs(cents_from(excerpt(sound[:, side], start, end, rate), hertz(pitch), rate)) < 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.mid", "-o", "out.wav"], "absent.mid: no such file"),
        (["text.mid", "-o", "out.wav"], "not a MIDI file"),
        (["empty.mid", "-o", "out.wav"], "no notes"),
        (["long.mid", "-o", "out.wav"], "limit of 4 hours"),
        (["s.mid", "-o", "out.txt"], "must end in"),
        (["s.mid", "-o", "x" * 300 + ".wav"], "too long"),
        (["s.mid", "-o", "out.wav/x.wav"], "is a file, not a folder"),
        (["s.mid", "-o", "s.mid"], "already read from"),
        (["s.mid", "-o", "out.wav", "--rate", 100], "sample rate"),
        (["s.mid", "-o", "out.wav", "--set", "lpi=1"], "nearest is lip"),
        (["s.mid", "-o", "out.wav", "--set", "lip=2"], "from 0 to 1"),
        (["s.mid", "-o", "out.wav", "--profile", "wx6"], "nearest is wx5"),
    ],
)
def test_refusals_name_the_cause_and_leave_the_output_alone(cli, tmp_path, arguments, cause):
    (tmp_path / "text.mid").write_text("not MIDI")
    (tmp_path / "out.wav").write_text("precious")
    for name, track in (("s", note(60, 480)), ("empty", []), ("long", note(60, 2**27))):
        score(tmp_path / f"{name}.mid", track)
    assert cause in cli("render", *arguments, status=1)
    assert (tmp_path / "out.wav").read_text() == "precious"
    assert not list(tmp_path.glob(".*.part"))


def test_trailing_rests_are_kept_and_a_scala_tuning_is_played(cli, tmp_path):
    (tmp_path / "wide.scl").write_text("Whole tones\n1\n200.0\n")
    score(tmp_path / "s.mid", [*note(62, 960), mido.MetaMessage("end_of_track", time=2880)])
    for tuning, pitch in (("wide.scl", 64), ("quarter-tones", 61)):
        cli("render", "s.mid", "-o", "out.wav", "--set", f"tuning={tuning}")
        sound = soundfile.read("out.wav")[0][:, 0]
        assert len(sound) == 4 * 48000
        assert abs(cents_from(excerpt(sound, 0.2, 0.9), hertz(pitch))) < 3

import itertools

import numpy as np
import pytest
from support.signals import melody, play, read, timed, written
from support.tables import table

from pytimbre import load_curve
from pytimbre.files.midi.midi_file import write_midi

TUNE = [60, 62, 64, 65, 67, 69]


def take(name, pitches, steps, flat=False):
    """A crescendo through each note."""
    edges = 0.1 + np.cumsum([0, *steps])
    breath = [
        (a + (b - a) * k / 20, 0xB0, 2, 80 if flat else 50 + 3 * k)
        for a, b in itertools.pairwise(edges)
        for k in range(20)
    ]
    return written(name, play(breath + melody(pitches, steps, gap=0.05)))


def test_takes_survive_a_missed_and_an_extra_note_and_give_the_rhythm_and_a_mean_curve(cli, tmp_path):
    rubato = np.array([0.5, 0.6, 0.5, 0.4, 0.5, 0.5])
    write_midi(tmp_path / "score.mid", timed(melody(TUNE, 1, gap=0) + melody([40, 41], 3, channel=1)))
    takes = [take("a.wav", TUNE, rubato), take("b.wav", TUNE, 1.4 * rubato)]
    takes += [take("c.wav", TUNE[:5], rubato[:5]), take("d.wav", [72, *TUNE], [0.3, *rubato])]
    said = cli("takes", *takes, "--score", "score.mid", "--save", "mean")
    assert [line.split()[1:] for line in said.splitlines()[3:5]] == [["5", "1", "0"], ["6", "0", "1"]]
    notes = table(tmp_path / "takes" / "notes.csv")
    assert [float(row["deviation"]) for row in notes[:-1]] == pytest.approx([0, 20, 0, -20, 0], abs=2.5)
    described = {row["descriptor"]: row for row in table(tmp_path / "takes" / "descriptors.csv")}
    assert float(described["brightness"]["consistency"]) > 0.95
    assert float(said.split("r = ")[1].split()[0]) > 0.9
    curve = load_curve("mean")
    assert curve.notes["pitch"] == pytest.approx(TUNE, abs=0.1)
    assert np.diff(curve.notes["onset"]) == pytest.approx(1.1 * rubato[:5], abs=0.02)

    cli("curve", "mean", "--score", "score.mid", "-o", "strict.json")
    assert np.diff(load_curve("strict.json").notes["onset"]) == pytest.approx([0.55] * 5, abs=0.005)


def test_takes_without_a_score_from_parts_of_one_file(cli, tmp_path):
    halves = [read(take("x.wav", TUNE, [0.4] * 6, flat)) for flat in (False, True)]
    written("both.wav", np.concatenate(halves))
    cli("takes", "both.wav@0-2.7", "both.wav@2.7-9")
    assert float(table(tmp_path / "takes" / "descriptors.csv")[0]["consistency"]) < 0.2
    assert "same passage" in cli(
        "takes", "both.wav@0-2.7", take("y.wav", [50, 80, 53, 77, 56, 74], [0.4] * 6), status=1
    )


def test_takes_and_scores_that_do_not_belong_together_are_refused(cli, tmp_path):
    first = take("a.wav", TUNE, [0.3] * 6)
    write_midi(tmp_path / "short.mid", timed(melody(TUNE[:3], 1)))
    assert "one key" in cli("takes", first, take("up.wav", [pitch + 2 for pitch in TUNE], [0.3] * 6), status=1)
    assert "same passage" in cli("takes", first, first, take("long.wav", [*TUNE, *range(72, 84)], [0.2] * 18), status=1)
    assert "is it their score" in cli("curve", first, "--score", "short.mid", status=1)

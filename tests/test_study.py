"""The three experiments. All raters here are simulated."""

import csv
import itertools

import numpy as np
import pytest
from scipy.spatial import procrustes
from scipy.stats import spearmanr
from support.processes import ROOT
from support.signals import RATE, melody, play, read, timed, tone, written

from pytimbre import PytimbreError, analyze, load_curve
from pytimbre.daemon import speaker
from pytimbre.files.midi import write_midi
from pytimbre.study import preferences, sweep, timbre_space, tones
from pytimbre.study.answers import Answer, read_answers, write_answers


def table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def paper(year):
    grid = sweep.PAPERS[year]
    return sweep.run(tones.Instrument(grid.length_m), np.linspace(*grid.gamma), np.linspace(*grid.zeta))


def test_2005_centroid_and_bandwidth_rise_with_both_controls_and_attack_time_falls():
    result = paper("2005")
    assert result.speaking.all()
    for name, sign in (("centroid", 1), ("bandwidth", 1), ("attack_time", -1), ("loudness", 1)):
        for line in (*result.values[name], *result.values[name].T):
            assert sign * spearmanr(range(10), line).statistic > 0.95, name
    assert (result.regimes[0] == tones.FREE).all()
    assert (result.regimes[-1, 2:] == tones.BEATING).all()


def test_2010_correlations_and_the_odd_even_peak():
    result = paper("2010")
    assert result.correlation("attack_time", "centroid_power") < -0.75
    assert result.correlation("centroid_power", "tristimulus3") > 0.95
    assert result.correlation("zeta", "centroid_power") > 0.83
    assert result.correlation("zeta", "attack_time") < -0.7
    ratio = result.values["odd_even_ratio"]
    assert 0 < ratio[:, 0].argmax() < 9  # it rises with pressure, peaks and falls
    assert (np.diff(ratio, axis=1) < 0).all()


def test_sweep_marks_regions_and_writes_tones_at_one_loudness(cli, tmp_path):
    grid = ["--gamma", "0.1:0.7:3", "--zeta", "0.25:0.5:2", "--reed-damping", 0.15, "--map", "loudness"]
    assert "2 silent" in cli("sweep", *grid, "--tones", "tones")
    assert {row["regime"] for row in table(tmp_path / "sweep.csv")} >= {"silent", "squeak"}
    assert (tmp_path / "sweep.png").exists()
    loudness = [analyze(path).frames["loudness"][120] for path in (tmp_path / "tones").iterdir()]
    assert loudness == pytest.approx([-26] * 4, abs=0.3)
    assert "nearest is brightness" in cli("sweep", "--map", "brihgtness", status=1)
    assert "FROM:TO:STEPS" in cli("sweep", "--gamma", "0.5", status=2)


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


def simulated_raters(places, count, chance, name="simulated"):
    """Each hears the true distances through noise, and uses the scale in a way of their own."""
    answers = []
    for rater in range(count):
        habit = chance.uniform(0.5, 1.5)
        for a, b in itertools.combinations(range(len(places)), 2):
            heard = abs(np.linalg.norm(places[a] - places[b]) + chance.normal(0, 0.05))
            answers.append(Answer(f"{name}{rater}", f"s{a:02}", f"s{b:02}", (heard / 2) ** habit, f"s{b:02}"))
    return answers


def test_a_known_space_is_recovered_and_the_odd_raters_stand_apart():
    chance = np.random.default_rng(0)
    places = chance.uniform(0, 1, (12, 2))
    answers = simulated_raters(places, 10, chance)
    space = timbre_space.analyse(answers, 2)
    assert procrustes(places, space.points)[2] < 0.01
    assert space.stress < 0.03 < 0.1 < timbre_space.analyse(answers, 1).stress
    mixed = timbre_space.analyse(answers + simulated_raters(chance.uniform(0, 1, (12, 2)), 2, chance, "z"), 2)
    assert len(set(mixed.rater_clusters[:10])) == len(set(mixed.rater_clusters[10:])) == 1
    assert mixed.rater_clusters[0] != mixed.rater_clusters[-1]


def test_the_axes_are_explained_by_our_descriptors(cli, tmp_path):
    (tmp_path / "sounds").mkdir()
    places = np.array([(x, y) for x in np.linspace(0, 1.5, 4) for y in np.linspace(0, 0.6, 3)])
    for index, (x, y) in enumerate(places):
        attack = np.minimum(np.arange(RATE) / RATE / (0.03 + 0.5 * y), 1)
        written(tmp_path / "sounds" / f"s{index:02}.wav", tone(220, [0.2, 0, 0.01 + 0.1 * x]) * attack)
    write_answers(tmp_path / "theirs.csv", simulated_raters(places, 6, np.random.default_rng(1)))
    assert "kendall_u" in cli("ratings", "sounds", "--answers", "theirs.csv", "-o", "out")
    found = {
        (row["axis"], row["descriptor"]): abs(float(row["r"])) for row in table(tmp_path / "out" / "correlations.csv")
    }
    assert min(found["1", "brightness"], found["2", "attack_time"]) > 0.95
    assert max(found["2", "brightness"], found["1", "attack_time"]) < 0.2
    assert table(tmp_path / "out" / "preferences.csv")[0] == {"sound": "s11", "mark": "1"}
    assert (tmp_path / "out" / "ratings.png").exists()


def test_kendalls_u():
    votes = {("a", "b"): "aaa", ("a", "c"): "aac", ("b", "c"): "cbb"}
    answers = [
        Answer(str(rater), *pair, None, choice) for pair, row in votes.items() for rater, choice in enumerate(row)
    ]
    assert preferences.agreement(answers).u == pytest.approx(2 * (3 + 1 + 1) / 9 - 1)
    assert preferences.marks(answers) == pytest.approx({"a": 5 / 6, "b": 2 / 6, "c": 2 / 6})
    papers = preferences.Agreement(0.2125, 20, 11)
    assert (round(papers.w, 2), round(papers.chi_square)) == (0.25, 277)


def test_a_listening_test_replays_undoes_saves_at_once_and_resumes(cli, tmp_path, monkeypatch):
    played = []
    monkeypatch.setattr(speaker.Speaker, "__init__", lambda *_: None)
    monkeypatch.setattr(speaker.Speaker, "play", lambda _, path: played.append(path.name))
    (tmp_path / "s").mkdir()
    for name in ("=cmd.wav", "b, é.wav", "c.wav"):
        written(tmp_path / "s" / name, tone(220, seconds=0.1))
    arguments, path = ("ratings", "s", "--rater", "simulated", "--preference"), tmp_path / "s/ratings/simulated.csv"
    assert "2 pairs are left" in cli(*arguments, input="\n7\n0.9\n1\nu\n0,25\n2\n")
    assert played[:2] == played[2:4] == played[6:8]
    assert read_answers(path) == [Answer("simulated", *played[:2], 0.25, played[1])]
    assert "All pairs are rated" in cli(*arguments, input="0.5\n1\n1\n1\n")
    assert len({frozenset(answer[1:3]) for answer in read_answers(path)}) == 3
    assert ",=cmd" not in path.read_text()
    assert "3 sounds, 1 rater" in cli("ratings", "s")


EXPECTED = [Answer("simulated", "a.wav", "b.wav", 0.25, "b.wav"), Answer("simulated", "a.wav", "c.wav", 1, "")]


def test_version_1_answers_and_tables_from_elsewhere(tmp_path):
    assert read_answers(ROOT / "tests" / "fixtures" / "ratings-v1.csv") == EXPECTED
    foreign = "Results\r\nSubject;Sound A;Sound B;Rating (0-1);Choice\r\n"
    foreign += "simulated;a.wav;b.wav;0,25;B\r\nsimulated;a.wav;c.wav;1;\r\n"
    (tmp_path / "t.csv").write_bytes(foreign.encode("utf-16"))
    assert read_answers(tmp_path / "t.csv") == EXPECTED
    (tmp_path / "m.csv").write_text(",a,b,c\na,0,,\nb,3,0,\nc,5,4,0\n")
    assert [answer[1:4] for answer in read_answers(tmp_path / "m.csv")] == [("b", "a", 3), ("c", "a", 5), ("c", "b", 4)]
    with pytest.raises(PytimbreError, match=r"nobody has rated.*b\.wav and c\.wav"):
        timbre_space.analyse(EXPECTED, 2)


def test_a_row_of_units_is_skipped_and_a_damaged_row_is_named(tmp_path):
    heading, *rows = (ROOT / "tests" / "fixtures" / "ratings-v1.csv").read_text().splitlines()
    (tmp_path / "t.csv").write_text("\n".join([heading, ",,(file),(file),(0-1),", *rows]))
    assert read_answers(tmp_path / "t.csv") == EXPECTED
    (tmp_path / "t.csv").write_text("\n".join([heading, rows[0], "x" + rows[1]]))
    with pytest.raises(PytimbreError, match="line 3: 'x1' is not a version"):
        read_answers(tmp_path / "t.csv")


def test_takes_and_scores_that_do_not_belong_together_are_refused(cli, tmp_path):
    first = take("a.wav", TUNE, [0.3] * 6)
    write_midi(tmp_path / "short.mid", timed(melody(TUNE[:3], 1)))
    assert "one key" in cli("takes", first, take("up.wav", [pitch + 2 for pitch in TUNE], [0.3] * 6), status=1)
    assert "same passage" in cli("takes", first, first, take("long.wav", [*TUNE, *range(72, 84)], [0.2] * 18), status=1)
    assert "is it their score" in cli("curve", first, "--score", "short.mid", status=1)


def test_results_never_replace_the_answers_or_each_other(cli, tmp_path):
    write_answers(tmp_path / "own" / "raters.csv", EXPECTED)
    assert "already read from" in cli("ratings", "--answers", "own/raters.csv", "-o", "own", status=1)
    assert "already written to" in cli("sweep", "-o", "sweep.png", status=1)
    assert "is a folder" in cli("sweep", "-o", ".", status=1)

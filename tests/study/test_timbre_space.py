import itertools

import numpy as np
from scipy.spatial import procrustes
from support.signals import RATE, tone, written
from support.tables import table

from pytimbre.study import timbre_space
from pytimbre.study.answers import Answer, write_answers


def simulated_raters(places, count, rng, name="simulated"):
    """Each hears the true distances through noise, and uses the scale in a way of their own."""
    answers = []
    for rater in range(count):
        habit = rng.uniform(0.5, 1.5)
        for a, b in itertools.combinations(range(len(places)), 2):
            heard = abs(np.linalg.norm(places[a] - places[b]) + rng.normal(0, 0.05))
            answers.append(Answer(f"{name}{rater}", f"s{a:02}", f"s{b:02}", (heard / 2) ** habit, f"s{b:02}"))
    return answers


def test_a_known_space_is_recovered_and_the_odd_raters_stand_apart():
    rng = np.random.default_rng(0)
    places = rng.uniform(0, 1, (12, 2))
    answers = simulated_raters(places, 10, rng)
    space = timbre_space.analyse(answers, 2)
    assert procrustes(places, space.points)[2] < 0.01
    assert space.stress < 0.03 < 0.1 < timbre_space.analyse(answers, 1).stress
    mixed = timbre_space.analyse(answers + simulated_raters(rng.uniform(0, 1, (12, 2)), 2, rng, "z"), 2)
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

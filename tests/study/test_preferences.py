import pytest

from pytimbre.study import preferences
from pytimbre.study.answers import Answer


def test_kendalls_u():
    votes = {("a", "b"): "aaa", ("a", "c"): "aac", ("b", "c"): "cbb"}
    answers = [
        Answer(str(rater), *pair, None, choice) for pair, row in votes.items() for rater, choice in enumerate(row)
    ]
    assert preferences.agreement(answers).u == pytest.approx(2 * (3 + 1 + 1) / 9 - 1)
    assert preferences.marks(answers) == pytest.approx({"a": 5 / 6, "b": 2 / 6, "c": 2 / 6})
    papers = preferences.Agreement(0.2125, 20, 11)
    assert (round(papers.w, 2), round(papers.chi_square)) == (0.25, 277)

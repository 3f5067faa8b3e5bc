from pathlib import Path

import pytest

from pytimbre import PytimbreError
from pytimbre.study.answers import read_answers


def matrix(corner="", own=""):
    return f"{corner},a,b,c\na,{own},,\nb,8,{own},\nc,2,5,{own}\n"


def table(heading):
    return f"first,second,{heading}\nb,a,8\nc,a,2\nc,b,5\n"


def closest(text, name="m.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return min(read_answers(Path(name)), key=lambda answer: answer.dissimilarity)[1:3]


@pytest.mark.parametrize(
    "text",
    [
        matrix("similarity"),
        matrix("Similarity (1-9)", 9),
        matrix("SIMILARITY", 0),
        matrix("Ähnlichkeit"),
        matrix(own=9),
        matrix(own=9)[1:],
        "Similarity ratings of 3 different reeds;\n" + matrix(own=9),
        "Similarity ratings\n\n" + matrix("sound"),
        "# similarity\n" + matrix(),
        table("similarity"),
        table("Similarity rating [1-9]"),
        table("rating (similarity)"),
        table("rating (1 = different; 9 = the same)"),
        "Similarity test\n" + table("rating"),
    ],
)
def test_high_is_alike(text):
    assert closest(text) == ("b", "a")


@pytest.mark.parametrize(
    "text",
    [
        matrix(),
        matrix(own=0),
        matrix("Dis-similarity", 1),
        matrix("Unähnlichkeit"),
        "Similarity study\n" + matrix("distance"),
        "Similarity: 1 = very similar and 9 = not similar\n" + matrix(),
        "Simulated raters\n" + table("rating"),
        "Similarity study\n" + table("dissimilarity"),
    ],
)
def test_high_is_unlike(text):
    assert closest(text) == ("c", "a")


def test_the_name_of_the_file_counts_last():
    assert closest(matrix(), "anna_similarity.csv") == ("b", "a")
    assert closest(matrix(own=0), "similarity.csv") == closest(matrix(), "dissimilarity.csv") == ("c", "a")


def test_a_file_that_says_both_is_refused():
    with pytest.raises(PytimbreError, match="highest rating with itself"):
        closest(matrix("dissimilarity", 9))
    with pytest.raises(PytimbreError, match="both"):
        closest("Similarity or distance\n" + matrix())

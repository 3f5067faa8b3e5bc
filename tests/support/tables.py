"""What the studies write and read."""

import csv

from pytimbre.study.answers import Answer


def table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


EXPECTED = [Answer("simulated", "a.wav", "b.wav", 0.25, "b.wav"), Answer("simulated", "a.wav", "c.wav", 1, "")]

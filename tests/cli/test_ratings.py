import subprocess

from support import signals
from support.processes import COMMAND
from support.tables import EXPECTED

from pytimbre.study.answers import write_answers


def test_a_listening_test_plays_on_a_device_and_ends_cleanly(jack, tmp_path):
    jack.start()
    for name in "abc":
        signals.written(tmp_path / f"{name}.wav", signals.tone(220, seconds=0.1))
    line = [*COMMAND, "ratings", ".", "--rater", "simulated"]
    done = subprocess.run(line, input="0.5\nq\n", capture_output=True, text=True, timeout=60, check=True)
    assert "2 pairs are left" in done.stdout


def test_results_never_replace_the_answers_or_each_other(cli, tmp_path):
    write_answers(tmp_path / "own" / "raters.csv", EXPECTED)
    assert "already read from" in cli("ratings", "--answers", "own/raters.csv", "-o", "own", status=1)
    assert "already written to" in cli("sweep", "-o", "sweep.png", status=1)
    assert "is a folder" in cli("sweep", "-o", ".", status=1)

import os
import subprocess

import pytest
from support.jack import on
from support.processes import COMMAND


def test_a_taken_port_gives_one_line(serve):
    done = subprocess.run([*COMMAND, "serve", "--port", str(serve().port)], capture_output=True, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "is taken" in done.stderr


def test_it_plays_when_its_launcher_has_closed_the_standard_descriptors(serve, jack):
    jack.start()
    on(serve(backend="auto", preexec_fn=lambda: os.closerange(0, 3)).client, "portaudio")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--input", "absent.wav"], "absent.wav: no such file"),
        (["--record", "take.mp3"], ".wav"),
        (["--config", "absent.toml"], "no such file"),
        (["--send", "nowhere"], "HOST:PORT"),
        (["--preset", "gone"], "no preset"),
        (["--rate", "8000"], "from 32000"),
    ],
)
def test_a_bad_start_gives_one_line(flags, cause):
    done = subprocess.run(
        [*COMMAND, "serve", "--port", "0", "--backend", "null", *flags], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert cause in done.stderr

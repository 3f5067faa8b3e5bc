import threading

import numpy as np
import pytest
from support.curves import RAMP
from support.media import opened, saved
from support.signals import RATE, saw, written

from pytimbre import progress, shape


class Seen(list):
    def show(self, label, share):
        self.append((label, share))

    def clear(self):
        pass


def test_only_the_outermost_task_of_the_watched_thread_is_shown():
    def work(label):
        return list(progress.counted(progress.counted(["ab", "cdefgh"], "inner", 8), label, 8))

    with progress.watched(seen := Seen()):
        assert work("first") == ["ab", "cdefgh"]
        next(progress.counted(["a"], "abandoned", 1))
        (thread := threading.Thread(target=work, args=["elsewhere"])).start()
        thread.join()
        work("second")
    work("unwatched")
    assert seen == [("first", 0.25), ("first", 1), ("second", 0.25), ("second", 1)]


@pytest.mark.parametrize("container", ["WAV", "FLAC"])
def test_a_pass_over_a_file_reports_itself(container):
    file = opened(saved(np.random.default_rng(0).uniform(-1, 1, 4 << 17), container), "take")
    with progress.watched(seen := Seen()):
        list(file.blocks())
    assert seen == [("Reading take", pytest.approx(share, abs=0.2)) for share in (0.25, 0.5, 0.75, 1)]


@pytest.mark.parametrize("options", [{}, {"live": True, "lufs": -20}, {"settings": {"transform": "mean"}}], ids=str)
def test_shaping_is_one_task_that_ends_with_its_last_pass(options):
    with progress.watched(seen := Seen()):
        shape(written("in.wav", saw(220, 0.6), RATE), RAMP, "out.wav", **options)
    assert {label for label, _ in seen} == {"Shaping in.wav"}
    assert seen[-2][1] < seen[-1][1] == 1

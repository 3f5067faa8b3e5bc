from support.harness import LOCAL, Harness
from support.pieces import CURVE, write_presets

from pytimbre.daemon.presets import preloaded_curves


def test_a_curve_file_that_has_changed_is_loaded_again(library, tmp_path):
    (path := tmp_path / "mine.csv").write_text(CURVE)
    write_presets(library, **{"1": f"version = 4\n[follower]\ncurve = '{path}'"})
    harness = Harness()
    for hertz, recall in ((1500, ("/daemon/program", 1)), (17000, ("/daemon/preset", 1))):
        harness.finish_jobs()
        harness.say(LOCAL, *recall)
        path.write_text(f"time,brightness\n0,{hertz // 2}\n3,{hertz // 2}\n")
        harness.finish_jobs()
        harness.say(LOCAL, *recall)
        harness.finish_jobs()
        assert harness.say(LOCAL, "/follower/read", 2)[0][2] == [0, hertz // 2, hertz // 2]


def test_past_the_limit_a_curve_is_loaded_when_it_is_recalled(library, monkeypatch):
    monkeypatch.setattr(preloaded_curves, "MAX_POINTS", 10)
    write_presets(library, **{"1": "[follower]\ncurve = 'arch'", "2": "[follower]\ncurve = 'swell'"})
    harness = Harness()
    harness.finish_jobs()
    for number in (1, 2):
        harness.say(LOCAL, "/daemon/program", number)
        assert harness.setting("/follower/curve") == "arch"
    harness.finish_jobs()
    assert harness.setting("/follower/curve") == "swell"

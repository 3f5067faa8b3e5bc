from support.curves import FIXTURE, POINTS, points_of

from pytimbre import load_curve


def test_the_command_saves_lists_exports_and_plots(cli, tmp_path):
    assert "3 points" in cli("curve", FIXTURE, "--save", "mine", "--plot", "p.png")
    assert "--force" in cli("curve", "swell", "--save", "mine", status=1)
    assert "plain name" in cli("curve", "swell", "--save", "../out", status=1)
    assert "nearest is swell" in cli("curve", "swel", status=1)
    listed = {line.split()[0]: line for line in cli("curve").splitlines() if line}
    assert all("synthetic" in listed[name] for name in ("swell", "sforzando", "fade", "arch", "mine"))
    cli("curve", "mine", "-o", "out.csv")
    assert points_of(load_curve("out.csv")) == POINTS
    assert (tmp_path / "p.png").exists()

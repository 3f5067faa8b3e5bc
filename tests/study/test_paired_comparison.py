from support.signals import tone, written

from pytimbre.daemon.audio import file_player
from pytimbre.study.answers import Answer, read_answers, write_answers
from pytimbre.study.paired_comparison import PairedComparison


def test_a_listening_test_replays_undoes_saves_at_once_and_resumes(cli, tmp_path, monkeypatch):
    played = []
    monkeypatch.setattr(file_player.FilePlayer, "__init__", lambda *_: None)
    monkeypatch.setattr(file_player.FilePlayer, "play", lambda _, path: played.append(path.name))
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


def test_a_rater_is_the_same_in_any_case(cli, tmp_path):
    (tmp_path / "s").mkdir()
    for name in "abc":
        written(tmp_path / "s" / f"{name}.wav", tone(220, seconds=0.1))
    for rater, left in (("simulated", 3), ("SIMULATED", 2)):
        test = PairedComparison(tmp_path / "s", rater)
        assert len(test.remaining()) == left
        test.answer(*test.remaining()[0], 1 / left)
    assert [path.name for path in (tmp_path / "s/ratings").iterdir()] == ["simulated.csv"]
    write_answers(tmp_path / "s/ratings/elsewhere.csv", [Answer("Simulated", *test.remaining()[0], 1.0)])
    assert "3 sounds, 1 rater\n" in cli("ratings", "s")

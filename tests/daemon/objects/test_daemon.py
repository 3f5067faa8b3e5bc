import shutil

from support.curves import FIXTURE
from support.harness import LOCAL


def test_a_flood_of_big_questions_is_refused_and_a_small_one_is_still_answered(harness):
    harness.say(LOCAL, "/follower/write", 2, 1, 0, 500, 500)
    for value_request in (("/daemon/get", "/*/*"), ("/follower/read", 16384)):
        assert any("values a second" in harness.refuses(LOCAL, *value_request) for _ in range(200))
    assert harness.say(LOCAL, "/daemon/get", "/clarinet/lip") == [(LOCAL, "/clarinet/lip", [0.5])]


def test_the_library_by_the_names_that_people_give(serve, library, tmp_path):
    for folder in ("curves", "presets"):
        (library / folder).mkdir(parents=True)
    for name in ("Anna's take", "Slow, dark!", "none"):
        shutil.copy(FIXTURE, library / "curves" / f"{name}.json")
    (library / "presets" / "3 Solo & tutti.toml").write_text('[follower]\ncurve = "Anna\'s take"\n')
    (library / "presets" / "4 {loud}.toml").touch()
    (tmp_path / "show.toml").write_text('[follower2]\ncurve = "Slow, dark!"\n')
    daemon = serve("--config", tmp_path / "show.toml")
    client = daemon.client
    client.reaches("/follower2/curve", lambda name: name == "Slow, dark!")
    client.send("/clarinet/midi", 0xC0, 2)
    client.reaches("/follower/curve", lambda name: name == "Anna's take")
    client.send("/daemon/library", "preset")
    assert client.wait("/daemon/entry") == ["preset", "3 Solo & tutti"]
    assert "'4 {loud}.toml' in presets/ cannot be used" in client.wait("/daemon/error")[1]
    assert "'none.json' cannot be used" in daemon.log

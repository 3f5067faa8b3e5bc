import shutil

from support.curves import FIXTURE
from support.harness import ALLOWED, LOCAL, Program
from support.running import Client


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


def test_a_sample_is_copied_beside_a_patch_and_replaces_nothing(harness, tmp_path):
    pd = Program(harness, folder=tmp_path / "piece")
    (tmp_path / "piece/tone.wav").write_bytes(b"another")
    (tmp_path / "tone.wav").write_bytes(b"mine")

    def keep(file, folder=tmp_path / "piece"):
        return str([*pd.say("/daemon/keep_sample", str(file), str(folder)), *harness.finish_jobs()])

    assert "'tone-2.wav'" in keep(tmp_path / "tone.wav")
    assert "'tone-2.wav'" in keep(tmp_path / "tone.wav")
    assert "'tone.wav']" in keep("tone.wav")
    assert {path.name: path.read_bytes() for path in pd.folder.glob("*.wav")} == {
        "tone.wav": b"another",
        "tone-2.wav": b"mine",
    }
    assert "no such file" in keep("gone.wav")
    assert "not a sound file" in keep("piece.pd")
    assert "save the patch" in keep("tone.wav", tmp_path)
    assert "on this computer" in harness.refuses(ALLOWED, "/daemon/keep_sample", "tone.wav", str(pd.folder))


def test_an_error_names_an_address_to_a_script_and_a_button_to_a_panel(harness):
    pd = Program(harness, 6000)
    pd.join("pt1", "take", "follower")
    assert harness.refuses(LOCAL, "/follower/play").endswith("send /follower/curve first")
    for words, end in (
        (("/pt1/play",), "choose one with library or file, or draw one"),
        (("/pt1", "dpth", 1), "nearest is depth"),
    ):
        pd.say(*words)
        assert pd.complaints().endswith(end)
        assert "/" not in pd.complaints()


def test_all_but_its_sender_are_told_of_a_panic(serve):
    daemon = serve()
    sender, other = daemon.client, Client(daemon.port)
    for each in (sender, other):
        each.send("/daemon/subscribe", "/daemon/silenced")
        each.sync()
    sender.send("/daemon/panic")
    assert other.wait("/daemon/silenced") == []
    assert sender.sync() == []

"""A performer's day, in real Pd: scenes, the sound check, panic, and what the panels say."""

import shutil
import subprocess

import numpy as np
import pytest
import soundfile
from support import signals
from support.max_driver import becomes
from support.patch_files import PD, PD_LIBRARY, read_pd
from support.pd import FLAGS, online, patch_text, probed, record, recording, said
from support.processes import until
from support.running import free_port


def watching(*names):
    """Objects and reports for what is sent to these probed names."""
    return {f"r_{each}": f"r probe-{each}" for each in names}, {each: f"r_{each}" for each in names}


def shows(patch, tag, text):
    patch.wait(tag, lambda *words: " ".join(said(words).split()) == text)


def voice_on(client, channel):
    """The named voice that has this channel."""

    def find():
        return [f"/clarinet{n}" for n in (15, 16) if client.get(f"/clarinet{n}/midi_channel") == str(channel)]

    return until(find)[0]


def test_the_example_is_moved_sound_checked_saved_and_played_twice(pd, serve, cli, tmp_path):
    piece = shutil.copytree(PD_LIBRARY / "examples/concert", tmp_path / "elsewhere")
    assert [line for line in cli("patches", "--check", piece).splitlines() if line[0] != " "] == [
        "The pt. abstractions (concert.pd)"
    ]
    daemon = serve()
    patch, client = online(pd(daemon.port, {})), daemon.client
    window = patch.open(piece / "concert.pd")
    becomes(client, "/daemon/upcoming_preset", "1 Calm")
    window.click("pt.wind", "vradio", at=(0.5, 1.5 / 10))
    window.click("pt.wind", "dead zone %", drag=(0, -3))
    window.click("pt.panel lead", "A", drag=(0, -2))
    window.click("pt.panel lead", "safe")
    lead = voice_on(client, 16)
    becomes(client, f"{lead}/a4", 442)
    for instrument in ("bass", "clarinet"):
        window.click("pt.panel lead", "bass")
        becomes(client, f"{lead}/instrument", instrument)
    client.reaches(f"{lead}/safe", lambda names: "transpose" in names)
    until(lambda: window.save() or "saved lip_source pitchbend" in window.path.read_text())

    def play_through(client):
        client.reaches("/daemon/fade", bool)
        client.send("/daemon/fade", 0)
        lead, shadow = voice_on(client, 16), voice_on(client, 15)
        addresses = [f"{lead}/{each}" for each in ("profile", "lip_source", "breath_floor", "a4", "growl", "curve")]
        addresses += [f"{shadow}/leader_name", f"{shadow}/transpose", "/follower8/curve", "/daemon/preset_changed"]
        heard = []
        for number in (1, 2, 3):
            window.click("pt.scenes", "$0-next")
            becomes(client, "/daemon/preset_number", number)
            becomes(client, "/follower8/playing", 1)
            heard.append([client.get(address) for address in addresses])
        return heard

    first = play_through(client)
    assert [scene[:4] for scene in first] == [["wx5", "pitchbend", pytest.approx(0.046), 442]] * 3
    assert [scene[5:] for scene in first] == [
        ["none", "none", 0, "swell", 0],
        ["clarinet-sighs", "lead", -5, "(drawn)", 0],
        ["none", "lead", 7, "waves.json", 0],
    ]
    window.close()
    daemon.stop()
    online(patch, 0)
    window = patch.open(piece / "concert.pd")
    client = serve(port=daemon.port).client
    online(patch)
    assert play_through(client) == first
    assert [line for line in patch.complaints() if not line.startswith("saved to")] == []


def test_the_panels_follow_a_recall_from_elsewhere_and_save_what_they_show(pd, serve, tmp_path):
    panel = probed(tmp_path, "pt.panel", "preset", "preset-name", "preset-set", "save", "held", "title")
    scenes = probed(tmp_path, "pt.scenes", "name", "state", "save-as", "upcoming")
    watchers, reported = watching("preset-name", "preset-set", "name", "state", "upcoming", "held", "title")
    daemon = serve()
    objects = {"panel": f"{panel} \\$0-lead", "scenes": scenes} | watchers
    patch, client = pd(daemon.port, objects, fed=["panel"], reported=reported), daemon.client
    online(patch)
    shows(patch, "title", "label lead")
    for name in ("1 Calm", "2 Storm"):
        patch.tell("probe-save-as", "symbol", name.replace(" ", "\\ "))
        shows(patch, "name", f"label {name}")
    client.send("/daemon/program", 1)
    shows(patch, "upcoming", "label is 2 Storm")
    patch.tell("panel", "preset", 2)
    shows(patch, "preset-set", "set 1")
    patch.tell("panel", "lip", 1)
    shows(patch, "state", "label changed")
    patch.tell("probe-save", "bang")
    shows(patch, "state", "label saved")
    assert "lip = 1" in (tmp_path / "presets/2 Storm.toml").read_text()
    patch.tell("probe-preset", 4)
    shows(patch, "preset-name", "label 5: empty")
    patch.tell("probe-save", "bang")
    until((tmp_path / "presets/5.toml").exists)
    assert sorted(path.stem for path in tmp_path.glob("presets/*.toml")) == ["1 Calm", "2 Storm", "5"]
    client.send("/clarinet16/midi", 0x90, 70, 90)
    shows(patch, "held", "label A#4")
    assert patch.complaints() == []


def test_pds_midi_brings_program_changes_and_keeps_to_its_channel(pd, serve, tmp_path):
    (tmp_path / "presets").mkdir()
    (tmp_path / "presets/3.toml").write_text("[clarinet]\nnoise = 1")
    daemon, wind = serve(), probed(tmp_path, "pt.wind", "thru", "thru-channel")
    patch, client = online(pd(daemon.port, {"wind": wind})), daemon.client
    # These are the names at which Pd's MIDI input arrives. Its second port has the channels from 17.
    for words in (
        ("probe-thru", 1),
        ("probe-thru-channel", 2),
        ("#pgmin", 3, 18),
        ("#notein", 69, 90, 2),
        ("#notein", 57, 90, 1),
    ):
        patch.tell(*words)
    becomes(client, "/clarinet/noise", 1)
    client.hears(440)
    assert patch.complaints() == []


def test_learning_the_lip_on_the_wheel_shows_leaves_no_bend_and_is_safe(pd, serve, tmp_path):
    watchers, reported = watching("status")
    wind = probed(tmp_path, "pt.wind", "status")
    objects = {"wind": wind, "to": "r wind"}
    (tmp_path / "piece.pd").write_text(patch_text(objects, ["to wind"]))
    daemon = serve()
    patch, client = online(pd(daemon.port, watchers, reported=reported)), daemon.client
    window = patch.open(tmp_path / "piece.pd")
    x, y, *_ = next(box.rect for box in read_pd(PD_LIBRARY / "pt.wind.pd")[0].boxes if "$0-learn-lip" in box.words)
    for words in (("mouse", x - 5, y - 15, 1, 0), ("mouseup", x - 5, y - 15, 1)):
        window.tell(*words)
    shows(patch, "status", "label move the lip control")
    for value in (64, 72, 80, 96):
        patch.tell("wind", 224, 0, value)
    shows(patch, "status", "label profile auto")
    assert [client.get(f"/clarinet/{each}") for each in ("lip_source", "bend")] == ["pitchbend", 0]
    assert {"lip_source", "bend_source"} <= set(client.get("/clarinet/safe").split())


@pytest.mark.parametrize("panic", ["from a script", "from a panel with no daemon"])
def test_a_panic_ends_a_looping_sampler_and_a_patch_may_answer_it(pd, serve, tmp_path, panic):
    daemon = serve() if panic == "from a script" else None
    objects = {"sampler": "pt.sampler~", "level": "env~", "panel": "pt.panel", "answer": "route panic"}
    objects |= {"again": "list append panic", "word": "list trim", "boss": "pt.object daemon"}
    cords = ["sampler level", "panel answer", "answer again", "again word", "word boss"]
    patch = pd(daemon.port if daemon else free_port(), objects, cords, ["sampler", "panel"], {"level": "level"})
    if daemon:
        online(patch)
    for words in (("release", 60000), ("loop", 1), (60, 100)):
        patch.tell("sampler", *words)
    patch.wait("level", lambda decibels: decibels > 70)
    daemon.client.send("/daemon/panic") if daemon else patch.tell("panel", "panic")
    patch.wait("level", lambda decibels: decibels == 0, 3)
    assert patch.complaints() == []


def test_the_sampler_is_stereo_has_a_release_and_keeps_its_sample(pd, serve, tmp_path):
    (tmp_path / "piece").mkdir()
    signals.written(
        tmp_path / "both.wav", np.column_stack([signals.tone(hertz, (0.5,), seconds=3) for hertz in (300, 500)])
    )
    signals.written(tmp_path / "mono.wav", signals.tone(400, (0.5,), seconds=3))
    disk, cords = recording(["sampler", "sampler.1"])
    objects = {"sampler": "pt.sampler~", "clock": "delay 500"} | disk
    patch = online(
        pd(serve().port, objects, cords, ["sampler", "disk", "clock"], {"rang": "clock"}, tmp_path / "piece")
    )

    def play(name, *messages):
        def wait():
            for words in messages:
                patch.tell("sampler", *words)
            patch.tell("clock", "bang")
            patch.wait("rang")

        return record(patch, tmp_path / f"{name}.wav", wait).T

    for name, pitches in (("mono", (400, 400)), ("both", (300, 500))):
        sound = play(f"{name}-played", ("open", tmp_path / f"{name}.wav"), (60, 100))
        assert [
            signals.cents_from(each[-9600:], hertz) for each, hertz in zip(sound, pitches, strict=True)
        ] == pytest.approx([0, 0], abs=2)
    left, _ = play("released", ("release", 1000), (60, 0))
    assert signals.level_db(left[-960:]) - signals.level_db(left[:960]) == pytest.approx(-6, abs=1.5)
    patch.tell("sampler", "keep")
    until(
        lambda: (
            patch.tell("pd-test.pd", "menusave") or "saved open both.wav" in (tmp_path / "piece/test.pd").read_text()
        )
    )
    assert soundfile.info(tmp_path / "piece/both.wav").channels == 2


def test_the_connection_says_how_to_start_the_daemon_and_shows_an_error_whole(pd, tmp_path):
    connection = probed(tmp_path, "pt.connect", "line-%d")
    watchers, reported = watching("line-0", "line-1", "line-2")
    patch = pd(
        free_port(), {"shown": connection, "sampler": "pt.sampler~"} | watchers, fed=["sampler"], reported=reported
    )

    def page(start):
        first = patch.wait("line-0", lambda *words: start in said(words))
        return [said(words[1:]).strip() for words in (first, patch.wait("line-1"), patch.wait("line-2"))]

    assert "pytimbre launcher --install" in " ".join(page("To start it"))
    name = "é" * 40 + ".wav"
    patch.tell("sampler", "open", name)
    lines = page("cannot open")
    assert max(len(line.encode()) for line in lines) <= 71
    assert lines[0] == "pt.sampler~ cannot open"
    assert (lines[1] + lines[2]).startswith(f"{name}: put it beside the patch")
    assert page("WAV or AIFF")[0].endswith("AIFF file")


@pytest.mark.parametrize(
    ("objects", "flags", "words"),
    [
        ({}, ["-batch"], "only in real time"),
        ({"it": "pt.clarinet~", "size": "block~ 1024"}, [], "pt.clarinet~ needs Pd's usual block size"),
        ({"it": "pt.follower~", "size": "block~ 1024"}, [], "follower needs Pd's usual block size"),
        ({"it": "pt.clarinet~", "tap": "pt.tap~", "size": "block~ 32"}, [], None),
        ({"tap": "pt.tap~", "size": "block~ 256"}, [], None),
    ],
)
@pytest.mark.live
def test_where_a_patch_cannot_work_it_says_why(tmp_path, objects, flags, words):
    objects = {
        "link": f"pt.connect {free_port()}",
        "load": "loadbang",
        "wait": f"delay {9000 if flags else 600}",
    } | objects
    objects |= {"quit": "list append quit", "word": "list trim", "to": "s pd"}
    (tmp_path / "piece.pd").write_text(patch_text(objects, ["load wait", "wait quit", "quit word", "word to"]))
    line = [*FLAGS, *flags, "-path", PD_LIBRARY, "-open", tmp_path / "piece.pd", "-send", "pd dsp 1"]
    console = subprocess.run(line, capture_output=True, text=True, timeout=60).stderr.replace("\\", "")
    assert [words in each for each in console.splitlines() if "pytimbre" in each] == [True] * bool(words)


@pytest.mark.parametrize("path", PD, ids=lambda path: path.name)
def test_a_colour_theme_leaves_every_label_readable(path):
    """A theme colours the window, comments and atom boxes. Controls, their labels and graphs keep their own colours."""
    boxes = read_pd(path)[0].boxes

    def is_backed(x, y):
        rects = (box.rect for box in boxes if box.kind == "backdrop")
        return any(left <= x < left + width and top <= y < top + height for left, top, width, height in rects)

    label_places = {"tgl": 5, "bng": 7, "hsl": 9, "nbx": 9, "hradio": 7, "vradio": 7}
    for box in boxes:
        x, y, width, height = box.rect
        if (place := label_places.get(box.words[0])) and box.kind == "object":
            label, right, down = box.words[place : place + 3]
            assert label == "empty" or is_backed(x + int(right) + 3, y + int(down)), box.words
        elif box.words == ["graph"]:
            assert is_backed(x + width // 2, y + height // 2)
        elif box.kind == "comment" or box.words[0].isdigit():
            assert not is_backed(x + width // 2, y + height // 2), box.words

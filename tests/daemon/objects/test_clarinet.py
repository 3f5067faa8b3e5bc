import math

import numpy as np
import pytest
from support import signals
from support.harness import ALLOWED, LOCAL, Program

from pytimbre.midi import TimedMidi


def test_the_physical_controls_take_over_and_breath_takes_back(client):
    for words in (("gamma", 0.5), ("zeta", 0.3), ("note", 53)):
        client.send(f"/clarinet/{words[0]}", words[1])
    client.reaches("/clarinet/f0", lambda f0: 0.96 < f0 / signals.hertz(53) < 0.996)
    client.send("/clarinet/breath", 0.7)
    client.hears(signals.hertz(53))


def test_the_note_of_a_controller_that_goes_ends_even_if_another_played_since(harness):
    voice = harness.app.objects["clarinet"]
    for port, data in (("A", (0x90, 60, 90)), ("B", (0x90, 64, 90)), ("B", (0x80, 64, 0))):
        voice.receive_midi(port, TimedMidi(0, *data))
    assert harness.app.engine.run(4800).any()
    voice.forget("A")
    assert not harness.app.engine.run(24_000)[-480:].any()


def test_a_controller_that_goes_leaves_another_senders_drone(harness):
    harness.say(ALLOWED, "/clarinet/note", 69)
    for data in ((0xB0, 74, 60), (0x90, 60, 90)):
        harness.say(LOCAL, "/clarinet/midi", *data)
    harness.app.objects["clarinet"].forget(harness.sender(LOCAL))
    assert abs(signals.cents_from(harness.app.engine.run(48_000)[24_000:, 0], 440)) < 3


def test_controls_lost_in_a_stall_do_not_end_the_note(harness):
    player = harness.app.objects["clarinet"].player
    harness.say(LOCAL, "/clarinet/note", 69)
    while not player.lost_events:
        player.set("lip", 0.4)
    harness.app.engine.run(32)
    player.resend_settings()
    assert harness.app.engine.run(48_000)[-480:].any()


def test_a_patchs_leader_outlasts_a_version_3_preset_but_not_the_patch(harness, library, caplog):
    (library / "presets").mkdir(parents=True)
    (library / "presets/plain.toml").write_text("version = 3")
    pd = Program(harness)
    pd.join("pt1001", "take", "clarinet", 1)
    pd.say("/pt1001/leader", "input")
    harness.say(ALLOWED, "/clarinet2/leader", "input")
    assert not harness.refuses(ALLOWED, "/daemon/preset", "plain")
    assert [harness.setting(f"/{name}/leader") for name in ("clarinet", "clarinet2")] == ["input", "none"]
    assert "input, which is not open" in caplog.text
    pd.close("pt1001")
    assert harness.setting("/clarinet/leader") == "none"


def pitch_of(harness, voice=0):
    harness.app.engine.run(9600)
    return round(69 + 12 * math.log2(harness.app.engine.pitch_hz(voice) / 440), 2)


def test_a_tuning_beside_a_piece_is_found_kept_in_a_preset_and_leaves_no_note_stuck(harness, tmp_path):
    (tmp_path / "wide.scl").write_text("Whole tones\n1\n200.0\n")
    (tmp_path / "on-a.kbm").write_text("0\n0\n127\n69\n69\n440.0\n0\n")
    for words in (("folder", str(tmp_path)), ("tuning", "wide"), ("keymap", "on-a.kbm"), ("note", 71)):
        assert not harness.refuses(LOCAL, f"/clarinet/{words[0]}", words[1])
    assert pitch_of(harness) == 73
    harness.say(LOCAL, "/daemon/save_preset", "wide")
    harness.say(LOCAL, "/clarinet/reset")
    harness.say(LOCAL, "/clarinet/note", 71, 0)
    assert not harness.app.engine.run(24_000)[-480:].any()
    assert "nearest is just" in harness.refuses(LOCAL, "/clarinet/tuning", "jus")
    assert "on this computer" in harness.refuses(ALLOWED, "/clarinet/tuning", str(tmp_path / "wide.scl"))
    assert not harness.refuses(LOCAL, "/daemon/preset", "wide")
    harness.say(LOCAL, "/clarinet/note", 67)
    assert pitch_of(harness) == 65


def test_a_tuning_message_over_osc(harness):
    assert "whole numbers" in harness.refuses(LOCAL, "/clarinet/sysex", 240, 0.5)
    harness.say(LOCAL, "/clarinet/sysex", *map(float, (240, 127, 127, 8, 2, 0, 1, 60, 69, 32, 0, 247)))
    harness.say(LOCAL, "/clarinet/midi", 0x90, 60, 100)
    assert pitch_of(harness) == 69.25


def test_an_mpe_port_plays_a_voice_a_note_and_its_master_channel_bends_them_all(harness):
    for data in (
        (0xB0, 101, 0),
        (0xB0, 100, 6),
        (0xB0, 6, 7),
        (0xE2, 0, 68),
        (0x91, 55, 90),
        (0x92, 62, 90),
        (0xE0, 0, 0),
    ):
        harness.app._all_voices.receive_from_port("a port", TimedMidi(0, *data))
    assert (pitch_of(harness, 1), pitch_of(harness, 2)) == (53, 63)


def test_mute_silences_a_voice_and_leaves_its_gain(harness):
    def level(*words):
        harness.say(LOCAL, *words)
        return np.abs(harness.app.engine.run(24_000)[-4800:]).max()

    loud = level("/clarinet/note", 62)
    assert [level("/clarinet/mute", 1), level("/clarinet/gain", 0.5)] == [0, 0]
    assert level("/clarinet/mute", 0) == pytest.approx(loud / 2, rel=0.1)

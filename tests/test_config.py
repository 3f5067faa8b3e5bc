"""Config files and presets."""

import contextlib
import re
import shutil
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import signals
from support.processes import ROOT, until
from support.running import Client, bundle, message

from pytimbre.daemon import config
from pytimbre.daemon.presets import toml_value
from pytimbre.errors import PytimbreError

FIXTURES = ROOT / "tests" / "fixtures"
TEXT = (FIXTURES / "config-v1.toml").read_text()


def loaded(folder, text, encoding="utf-8", **flags):
    (folder / "c.toml").write_bytes(text.encode(encoding))
    return config.load(folder / "c.toml", flags)


def test_version_1_opens_whole_and_flags_go_over_it(tmp_path):
    got = loaded(tmp_path, TEXT, rate=96000, send=("127.0.0.1:7001 /tap/f0 rate=5",))
    assert (got.port, got.device, got.rate, got.block, got.midi) == (9500, "Café 2i2", 96000, 128, ("EWI",))
    assert (got.library, got.playing) == (tmp_path / "show", ("follower",))
    assert got.tables == {
        "clarinet2": {"breath_curve": 0.8, "profile": "wx5", "channel": "3"},
        "follower": {"source": "tap", "curve": "swell", "loop": 1},
    }
    assert [(each.port, each.pattern, dict(each.options)) for each in got.send] == [
        (7000, "/input/rms", {"scale": "adaptive", "as": "/level"}),
        (7001, "/tap/f0", {"rate": "5"}),
    ]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "utf-8-sig"),
        (TEXT.replace("\n", "\r\n"), "utf-16"),
        (TEXT.replace("\n", "\r"), "utf-16-be"),
        (re.sub(r'"(.*?)"', "\u201c\\1\u201d", TEXT).replace(" = ", "\xa0=\t"), "utf-8"),
    ],
    ids=["mark", "notepad", "old mac", "textedit"],
)
def test_it_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    assert loaded(tmp_path, text, encoding) == loaded(tmp_path, TEXT)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("prot = 1", "'prot' is not a key; the nearest is port"),
        ("[clarinet]\nlpi = 1", r"\[clarinet\].*nearest is lip"),
        ("[clarinet17]\nlip = 1", "nearest is clarinet"),
        ("[clarinet]\nlip = 5", "lip must be from 0 to 1"),
        ("[clarinet]\nport = 5", "move it above"),
        ("\n\nport = ", "line 3"),
        ('record = "C:\\Users\\take.wav"', "single quotes"),
        ('record = "C:\\temp\\take.wav"', "single quotes"),
        ('input = "a.wav"\nrecord = "a.wav"', "another name"),
        ("[clarinet1]\nlip = 1", "nearest is clarinet$"),
        ("verison = 1", "nearest is version"),
        ("[follower]\nplya = true", "nearest is play"),
        ('[[send]]\nto = "a:1"\ndevice = "x"', "move it above"),
        ('[[send]]\nto = "a:1"\npattern = ["/input/rms"]', "one text"),
        ("version = 2", "reads up to version 1"),
        ('[[send]]\nto = "7000"', "HOST:PORT"),
        ('[[send]]\nto = "a:1"\nrtae = 1', "nearest is rate"),
        ('host = "0.0.0.0"', "say who may send"),
        ('host = "0.0.0.0"\nallow = ["everyone"]', "IPv4"),
        ("midi = " + "[\n" * 2000, "nested too deeply"),
    ],
)
def test_a_slip_is_named(tmp_path, text, cause):
    with pytest.raises(PytimbreError, match=cause):
        loaded(tmp_path, text)


def test_a_typo_in_one_word_of_a_pattern_is_named(serve):
    daemon = serve("--send", f"127.0.0.1:{Client().port} /input/{{rms,brigthness}}")
    assert until(lambda: "nearest is /input/brightness" in daemon.log)


def test_an_old_code_page_is_not_guessed_at(tmp_path):
    with pytest.raises(PytimbreError, match="save it as UTF-8"):
        loaded(tmp_path, TEXT, "cp1252")


def test_the_example_loads_as_printed_and_with_every_line_in_use(cli, tmp_path):
    example = cli("serve", "--example-config")
    assert loaded(tmp_path, example).port == 9440
    assert loaded(tmp_path, re.sub(r"(?m)^# ", "", example)).tables["follower"]["depth"] == 1


KEYS = st.sampled_from(
    [
        "port",
        "midi",
        "send",
        "input",
        "host",
        "allow",
        "clarinet",
        "version",
        "clarinet.lip",
        "follower.play",
        "follower.curve",
        "send.to",
    ]
)
VALUES = st.recursive(
    st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.booleans() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=2),
)


@given(st.dictionaries(KEYS, VALUES, max_size=3), st.text(max_size=3) | st.just(""))
def test_any_config_loads_or_is_refused(tmp_path_factory, table, junk):
    text = "".join(f"{key} = {toml_value(value)}\n" for key, value in table.items()) + junk
    with contextlib.suppress(PytimbreError):
        assert 0 <= loaded(tmp_path_factory.getbasetemp(), text).port < 65536


@given(st.text())
def test_users_text_stays_text_in_a_preset(text):
    assert tomllib.loads(f"a = {toml_value(text)}") == {"a": text}


def test_a_config_sets_voices_mappings_followers_and_streams(serve, tmp_path):
    visuals = Client()
    (tmp_path / "c.toml").write_text(TEXT.replace("7000", str(visuals.port)))
    client = serve("--config", "c.toml").client
    assert [client.get(f"/clarinet2/{name}") for name in ("lip_source", "breath_curve")] == [
        "pitchbend",
        pytest.approx(0.8),
    ]
    client.reaches("/follower/playhead", lambda share: share > 0)
    assert visuals.wait("/level") == [0]


def test_a_preset_is_saved_and_recalled_by_name_or_program_without_a_click(serve):
    daemon = serve("--record", "take.wav")
    client, settings = daemon.client, {"lip": 1, "gain": 0.25, "pan": -1, "vibrato": 0.5, "transpose": 7, "output": 2}
    for name, value in settings.items():
        client.send(f"/clarinet/{name}", value)
    client.send("/daemon/save_preset", "2 Solo")
    assert client.wait("/daemon/saved") == ["preset", "2 Solo"]
    for name in settings:
        client.send(f"/clarinet/{name}", {"lip": 0.5, "gain": 1}.get(name, 0))
    client.send("/daemon/save_preset", "plain")
    client.wait("/daemon/saved")
    client.send("/clarinet/noise", 0)
    client.send("/clarinet/breath", 0.5)
    client.send("/clarinet/note", 62)
    for _ in range(2):
        client.hears(signals.hertz(62))
        client.send("/clarinet/midi", 0xC0, 1)
        client.reaches("/daemon/preset", lambda name: name == "2 Solo")
        assert {name: client.get(f"/clarinet/{name}") for name in settings} == settings
        client.hears(440)
        client.send("/daemon/preset", "plain")
    client.hears(signals.hertz(62))
    assert client.get("/clarinet/breath") == 0.5
    assert "nearest is plain" in client.refusal("/daemon/preset", "plian")
    daemon.stop()
    steady = signals.play(signals.melody([69], 1), breath=0.5, lip=1)[9600:]
    assert np.abs(np.diff(signals.read("take.wav"), 2)).max() < np.abs(np.diff(steady, 2)).max()


def test_saving_a_preset_says_that_a_drawn_curve_is_not_in_it(client):
    client.send("/daemon/subscribe", "/daemon/notice")
    client.send("/follower/write", 2, 1, 0, 500, 500)
    client.send("/daemon/save_preset", "sketch")
    assert client.wait("/daemon/notice", lambda words: "/follower/save" in words)


def test_presets_in_quick_succession(client):
    client.send("/follower/curve", "swell")
    client.wait("/follower/loaded")
    steps = [("/daemon/save_preset", "with"), ("/follower/curve", "none"), ("/daemon/save_preset", "without")]
    steps += [("/daemon/preset", "with"), ("/daemon/preset", "without"), ("/daemon/library", "preset")]
    client.raw(bundle(*(message(*step) for step in steps)))
    client.wait("/daemon/entry", lambda _, name: name == "without")
    assert client.get("/follower/curve") == "none"


def test_a_version_1_preset_opens_whole(serve, library):
    (library / "presets").mkdir(parents=True)
    shutil.copy(FIXTURES / "preset-v1.toml", library / "presets" / "old.toml")
    client, table = serve("--preset", "old").client, tomllib.loads((FIXTURES / "preset-v1.toml").read_text())
    client.reaches("/follower2/curve", lambda name: name == "fade")
    for instance in ("clarinet", "follower2"):
        assert {name: client.get(f"/{instance}/{name}") for name in table[instance]} == pytest.approx(table[instance])

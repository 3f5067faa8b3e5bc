"""A voice's life, target, curve and leader, from its panel in real Pd."""

import re
import shutil

from support import signals
from support.patch_files import PD_LIBRARY
from support.pd import online, patch_text

from pytimbre.files.library import LibraryFolder


def becomes(client, address, value):
    client.reaches(address, lambda now: now == value)


def test_the_panel_sets_and_shows_life_target_curve_and_leader(pd, serve, tmp_path):
    shown = {"reach": "reach", "curve": "curve", "none": "by-none-set", "other": "by-other-set", "room": "room-set"}
    text = (PD_LIBRARY / "pt.panel.pd").read_text()
    moved = ("life", "room", "keys", "transpose", "gate", "aim", "hertz", "library", "by-input", "by-other")
    for name in (*shown.values(), *moved, "room-set"):
        text = re.sub(rf"\\\$0-{name}(?=[ ;])", f"probe-{name}", text)
    (tmp_path / "probed.pd").write_text(text)
    objects = {"panel": "probed"} | {tag: f"r probe-{name}" for tag, name in shown.items()}
    daemon = serve()
    patch, client = online(pd(daemon.port, objects, fed=["panel"], reported={tag: tag for tag in shown})), daemon.client

    def says(tag, text):
        patch.wait(tag, lambda *words: " ".join(map(str, words)).replace("\\", "") == text)

    for member, value in {"life": 0, "room": 0.5, "keys": 1, "transpose": 7, "gate": -40}.items():
        patch.tell(f"probe-{member}", value)
        becomes(client, f"/clarinet/{member}", value)
    client.send("/clarinet/room", 0.25)
    says("room", "set 0.25")

    patch.tell("panel", 55, 90)
    for hertz, words in ((16000, "too bright"), (20, "too dark"), (1100, "within reach")):
        patch.tell("probe-hertz", hertz)
        says("reach", f"label {words}")
    patch.tell("probe-aim", 0)
    says("reach", "label off")
    becomes(client, "/clarinet/target", 0)
    patch.tell("probe-aim", 1)
    becomes(client, "/clarinet/target", 1100)

    patch.tell("probe-library", "bang")
    for name, row in (("swell", 1 + list(LibraryFolder("curve").entries()).index("swell")), ("none", 0)):

        def is_picked(curve, name=name, row=row):
            for words in (("mouse", 30, 50 + 20 * row, 1, 0), ("mouseup", 30, 50 + 20 * row, 1)):
                patch.tell("pd-curves", *words)
            return curve == name

        client.reaches("/clarinet/curve", is_picked)
        says("curve", f"label {name}")

    client.send("/clarinet/leader", "tap3")
    says("other", "label tap3")
    patch.tell("probe-by-input", 1)
    becomes(client, "/clarinet/leader", "input")
    says("none", "set 0.0")
    client.send("/daemon/panic")
    says("none", "set 1.0")
    patch.tell("probe-by-other", 1)
    becomes(client, "/clarinet/leader", "tap3")
    assert patch.complaints() == []


def test_a_saved_voice_finds_its_curve_and_its_named_leader_but_no_microphone(pd, serve, tmp_path):
    (tmp_path / "piece").mkdir()
    signals.written(tmp_path / "piece/take.wav", signals.saw(220, 0.4))
    voices = {"led": "pt.panel", "sung": "pt.panel 2", "plain": "pt.clarinet 3", "signal": "pt.clarinet~ 4"}
    objects = voices | {"tap": "pt.tap~ singer"} | {f"to_{name}": f"r {name}" for name in voices}
    (tmp_path / "piece/piece.pd").write_text(patch_text(objects, [f"to_{name} {name}" for name in voices]))
    daemon = serve()
    patch, client = (
        online(pd(daemon.port, {"said": "pt.listen clarinet leader"}, reported={"leader": "said"})),
        daemon.client,
    )
    piece = patch.open(tmp_path / "piece/piece.pd")
    for words in (("led", "curve", "take.wav"), ("led", "leader", "singer"), ("sung", "leader", "input")):
        patch.tell(*words)
    patch.tell("sung", "room", 0.5)
    patch.wait("leader", lambda source: source == "tap8")
    becomes(client, "/clarinet/curve", "take.wav")
    becomes(client, "/clarinet2/leader", "input")
    piece.save()
    piece.close()
    client.send("/clarinet/reset")
    becomes(client, "/clarinet/curve", "none")

    shutil.move(tmp_path / "piece", tmp_path / "elsewhere")
    (tmp_path / "other.pd").write_text(patch_text({"tap": "pt.tap~ 8"}, []))
    patch.open(tmp_path / "other.pd")
    patch.open(tmp_path / "elsewhere/piece.pd")
    for voice in ("plain", "signal"):
        patch.tell(voice, "curve", "take.wav")

    def is_whole(client):
        for voice in ("clarinet", "clarinet3", "clarinet4"):
            becomes(client, f"/{voice}/curve", "take.wav")
        addresses = ("/clarinet/leader", "/clarinet2/leader", "/clarinet2/room")
        return [client.get(address) for address in addresses] == ["tap7", "none", 0.5]

    assert is_whole(client)
    client.send("/daemon/subscribe", "/clarinet/f0")
    client.values("/clarinet/f0", 5)  # until the patch has been told too
    daemon.process.kill()
    daemon.process.wait()
    assert is_whole(serve(port=daemon.port).client)
    assert [line for line in patch.complaints() if not line.startswith("saved to")] == []


def test_the_sing_example_opens_silent_and_harmonises_either_microphone(pd, serve, tmp_path):
    text = (PD_LIBRARY / "examples/sing.pd").read_text()
    (tmp_path / "sing.pd").write_text(text.replace(" adc~ 1;", " osc~ 330;"))
    daemon = serve("--input", signals.written(tmp_path / "in.wav", signals.saw(220)))
    patch, client = online(pd(daemon.port, {})), daemon.client
    window = patch.open(tmp_path / "sing.pd")
    client.hears(330, "tap8")
    assert (client.get("/clarinet16/leader"), client.get("/clarinet16/rms")) == ("none", 0)
    for row, sung, harmony, semitones in ((0.25, 220, "fifth", 7), (0.75, 330, "third", 4)):
        window.click("vradio", at=(0.5, row))
        window.click(harmony)
        window.click("$0-microphone")
        client.hears(sung * 2 ** (semitones / 12), "clarinet16")
        window.click("pt.panel", "PANIC")
        becomes(client, "/clarinet16/leader", "none")
        client.hears(0, "clarinet16")
    assert patch.complaints() == []


def test_a_voices_missing_curve_is_not_forgotten(pd, serve, tmp_path):
    (tmp_path / "piece.pd").write_text(
        patch_text({"out": "s said", "panel": "pt.panel"}, ["panel out"]).replace(
            "pt.panel;", "pt.panel;\n#A saved curve gone.wav;"
        )
    )
    patch = online(pd(serve().port, {"said": "r said"}, reported={"said": "said"}))
    piece = patch.open(tmp_path / "piece.pd")
    patch.wait("said", lambda *words: words == ("curve", "none"))
    piece.save()
    assert "saved curve gone.wav" in piece.path.read_text()

"""The package against the limits that Max's reference pages state, and that the stand-in has too."""

import itertools

from support.max_driver import PACKAGE, RATE, becomes, soon


def test_long_messages_arrive_whole(host, osc):
    host.new(
        "p", ["shape out", "voice out"], shape="pt.object follower 2", voice="pt.object clarinet 2", out="print got"
    )
    host.send("p/shape", ["write", 300, 3, 0, *range(500, 800)])
    becomes(osc, "/follower2/curve", "(drawn)")
    host.send("p/shape", ["read", 256])
    (piece,) = soon(lambda: [each for each in host("get", "printed") if each[1] == "piece"])
    assert (len(piece[3:]), piece[3], piece[-1]) == (256, 500, 799)
    voice = next(each[1] for each in host("get", "sent") if each[0] == "/daemon/join" and each[3] == "clarinet")
    host("emit", "link/connect/receiver", [[f"/{voice}/sound", 7, 0.01, *range(256)]])
    assert host("get", "printed")[-1] == ["got", "sound", 7, 0.01, *range(256)]


def test_maxs_midi_hears_every_port_and_keeps_to_its_channel(host, osc):
    host.new("p", wind="pt.wind 12")
    host.click("p/wind/thru", 1)
    host("drain", "sent")
    messages = [[0x91, 69, 90], [0xB1, 2, 99], [0xE1, 0, 80], [0xD1, 5, 0], [0xA1, 69, 6], [0xC1, 99, 0], [0x91, 69, 0]]
    host("midi", 1, messages)
    assert [each[1:] for each in host("drain", "sent") if each[0].endswith("/midi")] == messages
    host.click("p/wind/thru_channel", 3)
    host("midi", 0, [[0xB1, 1, 0], [0xB2, 1, 0]])
    assert [each[1:] for each in host("drain", "sent") if each[0].endswith("/midi")] == [[0xB2, 1, 0]]


def test_a_second_click_opens_no_second_copy_of_an_example(alone):
    for name, path in (("start", "examples/start.maxpat"), ("extras", "extras/pytimbre.maxpat")):
        alone.open(name, PACKAGE / path)
        alone.click(f"{name}/composer")
    assert alone("get", "windows") == ["pytimbre-composer.maxpat"]


def test_no_message_is_dropped_while_max_is_busy_or_sends_a_burst(host, osc):
    host.new("p", ["voice out"], voice="pt.object clarinet 13", out="print got")
    host.send("p/voice", ["subscribe", "seed"])
    host.send("p/voice", *(["seed", count] for count in range(1, 601)))
    becomes(osc, "/clarinet13/seed", 600)
    host.set(held=True)
    for _ in range(12):
        host.send("link/connect", ["/daemon/get", "/clarinet13/*"])  # some 90 values each
        soon(lambda: osc.get("/clarinet13/rms") == 0)
    host.send("link/connect", ["/daemon/get", "/clarinet13/a4"])
    osc.sync()
    host("drain", "printed")
    host.set(held=False)
    soon(lambda: host("get", "printed"), lambda lines: lines.count(["got", "a4", 440]) == 13)


def test_the_scheduler_may_come_between_any_two_steps_of_a_message(host):
    host.new("p", voice="pt.object clarinet 14")
    host("start", RATE)
    for after in itertools.count():
        host("drain", "sent")
        if not host("interrupted", "p/voice", ["lip", 0.25], ["pan", 1], after):
            break
        sent = [(each[0].split("/")[2], *each[1:]) for each in host("drain", "sent") if each[0].startswith("/pt")]
        assert sorted(sent) == [("lip", 0.25), ("pan", 1)], after
    assert after > 3

import pytest
from support.curves import rise_and_fall
from support.signals import hertz, tone, written

import pytimbre


def test_an_input_leads_a_voice_until_panic_and_the_voice_is_then_its_users_again(serve):
    client = serve("--input", written("singer.wav", tone(hertz(57), (0.05, 0.04, 0.03), 8))).client
    client.send("/clarinet2/transpose", 4)
    client.send("/clarinet2/leader", "input")
    client.hears(hertz(61), "clarinet2")
    assert "itself" in client.refusal("/clarinet2/leader", "clarinet2")
    client.send("/daemon/panic")
    client.hears(0, "clarinet2")
    assert client.get("/clarinet2/leader") == "none"
    client.send("/clarinet2/note", 65, 40)
    client.hears(440, "clarinet2")
    client.reaches("/clarinet2/rms", lambda rms: rms == pytest.approx(0.14 * (40 / 127) ** 1.5, rel=0.1))


def test_notes_take_a_curves_shapes_in_turn_then_a_target_and_a_leader_may_be_another_voice(client, library):
    def brightness_nears(goal):
        client.reaches("/clarinet/brightness", lambda value: value == pytest.approx(goal, rel=0.04))

    pytimbre.save_curve(rise_and_fall(), library.parent / "two.json")
    client.send("/clarinet/curve", str(library.parent / "two.json"))
    assert client.wait("/clarinet/loaded")[2] == 2
    for commands, held in (([("note", 57)], 930), ([("note", 60)], 680), ([("rewind",), ("note", 57)], 930)):
        for name, *arguments in [("release",), *commands]:
            client.send(f"/clarinet/{name}", *arguments)
        brightness_nears(held)
    client.send("/clarinet/curve", "none")
    client.send("/clarinet/target", 1500)
    brightness_nears(1500)
    client.send("/clarinet/target", 9000)
    client.reaches("/clarinet/reach", lambda reach: reach == 1)
    client.send("/clarinet3/leader", "clarinet")
    client.hears(220, "clarinet3")
    client.send("/clarinet3/leader", "none")
    client.hears(0, "clarinet3")

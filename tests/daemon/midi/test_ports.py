from support.jack import Controller


def test_a_jack_midi_controller_plays_and_is_unplugged_and_plugged_in_again_mid_note(serve, jack):
    jack.start()
    client = serve(backend="auto", midi="controller").client
    for channel, breath, voice in ((0, 2, "clarinet"), (0, 11, "clarinet"), (2, 2, "clarinet3")):
        with Controller() as controller:
            client.reaches("/daemon/midi", lambda ports: "controller" in ports)
            for value in (5, 20, 50, 90):
                controller.send(0xB0 + channel, breath, value)
            controller.send(0x90 + channel, 69, 100)
            client.hears(440, voice)
            assert client.get(f"/{voice}/breath_found") == f"cc{breath}"
        client.hears(0, voice)
        assert client.get("/daemon/midi") == "none"

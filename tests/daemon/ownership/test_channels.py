from support.harness import Program

from pytimbre.midi import TimedMidi


def sounding(harness, channel):
    voices = harness.app._all_voices
    voices.receive_from_port("port", TimedMidi(0, 0x8F + channel, 62, 90))
    held = [name for name, each in harness.app.objects.items() if each.settings.get("held_note") == 62]
    voices.receive_from_port("port", TimedMidi(0, 0x7F + channel, 62, 0))
    return [harness.app.services.values.shown_name(name) for name in held]


def test_a_pieces_names_keep_their_channels_whatever_is_open_and_in_whatever_order_they_join(harness, tmp_path):
    Program(harness, 6000).join("pt1", "take", "clarinet", "help")
    pd = Program(harness, folder=tmp_path / "piece")
    for words in (("pt1009", "second"), ("pt1005", "1003-lead"), ("pt1011", 15)):
        pd.join(words[0], "take", "clarinet", words[1])
    assert [sounding(harness, channel) for channel in (16, 15, 14)] == [["lead"], ["clarinet 15"], ["second"]]
    assert sounding(harness, 1) == ["clarinet 1"]
    pd.say("/pt1005/channel", 1)
    assert [sounding(harness, channel) for channel in (16, 1)] == [["help"], ["lead"]]

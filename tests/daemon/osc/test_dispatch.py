from support.harness import LOCAL
from support.running import message

from pytimbre.daemon.osc import wire
from pytimbre.daemon.osc.addresses import ADDRESSES


def test_numbers_of_any_type_are_taken_and_clamped(client):
    for given, expected in (((1, "i"), 1), ((0.25, "d"), 0.25), ((0, "h"), 0), (True, 1), (-3.0, 0), (7, 1)):
        client.send("/clarinet/breath", given)
        assert client.get("/clarinet/breath") == expected


def test_a_wrong_message_changes_nothing_and_says_why(client):
    for arguments, cause in (
        (("/clarinet/lip", float("nan")), "finite number"),
        (("/clarinet/lip", "firm"), "'firm'"),
        (("/clarinet/lip",), "got 0 arguments"),
        (("/clarinet/lpi", 1), "nearest is /clarinet/lip"),
        (("/clarinet/f0", 1), "cannot be set"),
        (("/clarinet/{lip,face}", 1), "player, physical"),
        (("/clarinet/profile", "wx6"), "nearest is wx5"),
        (("/clarinet/midi", 60, 1, 1), "status"),
        (("/follower/source", "tape"), "nearest is tap"),
        (("/follower/play",), "no curve"),
        (("/tap/audio", 0, 48000, "x"), "numbers"),
        (("/daemon/subscribe", "/input/rms", "rtae", 3), "nearest is rate"),
        (("/daemon/reply_port", client.peer[1]), "own port"),
    ):
        assert cause in client.refusal(*arguments)
    assert (client.get("/clarinet/lip"), client.get("/clarinet/profile")) == (0.5, "auto")


def test_every_setting_takes_its_own_default_and_every_value_can_be_got(client):
    kept = {text: member for text, _, member in ADDRESSES.values() if member.kind in ("setting", "status", "stream")}
    for text, member in kept.items():
        if member.kind == "setting" and text.split("/")[1] in ("daemon", "clarinet", "follower"):
            client.send(text, member.value.default)
    client.send("/daemon/get", "/*/{*,mel,mfcc,chroma,filter}")
    got = {}
    for address, arguments in client.messages(10):
        assert address != "/daemon/error", arguments
        got[address] = arguments[0]
        if got.keys() >= kept.keys():
            break
    assert got.keys() >= kept.keys()
    assert max(map(len, client.datagrams)) <= 1400


def test_patterns_set_many_and_a_button_acts_once(client):
    client.send("/clarinet[2-3]/lip", 0.25)
    assert [client.get(f"/clarinet{n}/lip") for n in ("", 2, 3, 4)] == [0.5, 0.25, 0.25, 0.5]
    client.send("/daemon/ping", 1.0)
    client.send("/daemon/ping", 0.0)
    assert [address for address, _ in client.sync()] == ["/daemon/pong"]


def test_an_error_is_never_answered(harness):
    assert harness.say(LOCAL, "/daemon/error", "/x", "why") == []


def test_limits_on_blocks_and_text(harness):
    assert "8192" in harness.refuses(LOCAL, "/tap/audio", 0, 48000, *[0.0] * 9000)
    assert "longer than" in harness.refuses(LOCAL, "/follower/curve", "x" * 2000)
    assert "longer than" in harness.refuses(LOCAL, "/" + "x" * 300)


class Pipe:
    """A sender that is no socket."""

    may_name_files = False

    def __init__(self):
        self.got = []

    def send(self, packet):
        self.got += [(each.address, *each.arguments) for each in wire.parse(packet)]


def test_a_sender_of_another_transport_is_obeyed_answered_and_refused(harness):
    pipe = Pipe()
    for words in (("/clarinet/lip", 0.25), ("/daemon/get", "/clarinet/lip"), ("/follower/curve", "/music/take.wav")):
        harness.app.inbox.receive(message(*words), pipe)
    assert pipe.got[0] == ("/clarinet/lip", 0.25)
    assert pipe.got[1][:2] == ("/daemon/error", "/follower/curve")

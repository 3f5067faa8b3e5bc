"""Who may do what, and the limits. Other computers are stood in for by addresses handed straight to the server."""

import time

import pytest
from support import signals
from support.running import bundle, message

from pytimbre.daemon import clients, server, wire
from pytimbre.daemon.app import App
from pytimbre.daemon.config import Config
from pytimbre.daemon.devices import Chooser, Device
from pytimbre.errors import PytimbreError

LOCAL, ALLOWED, STRANGER = ("127.0.0.1", 5000), ("192.0.2.7", 5000), ("198.51.100.1", 5000)


class FakeSocket:
    """Nothing leaves the process."""

    def __init__(self):
        self.sent = []

    def getsockname(self):
        return "0.0.0.0", 9440

    def sendto(self, datagram, to):
        self.sent += [(to, each.address, list(each.arguments)) for each in wire.parse(datagram)]


class Harness:
    def __init__(self):
        self.socket = FakeSocket()
        self.app = App(Config(host="0.0.0.0", allow=("192.0.2.0/24",), backend="null", midi=("none",)), self.socket)

    def receive(self, sender, datagram):
        self.socket.sent.clear()
        self.app.services.server.receive(datagram, sender)
        return list(self.socket.sent)

    def say(self, sender, *words):
        return self.receive(sender, message(*words))

    def refuses(self, sender, *words):
        return "".join(arguments[1] for _, address, arguments in self.say(sender, *words) if address == "/daemon/error")


@pytest.fixture
def daemon():
    return Harness()


def test_a_stranger_is_neither_obeyed_nor_answered(daemon):
    assert daemon.say(STRANGER, "/daemon/ping") == daemon.say(STRANGER, "/clarinet/lip", 1) == []
    assert daemon.say(ALLOWED, "/daemon/get", "/clarinet/lip") == [(ALLOWED, "/clarinet/lip", [0.5])]


def test_replies_go_only_to_the_senders_own_host(daemon):
    daemon.say(ALLOWED, "/daemon/reply_port", 6000)
    assert daemon.say(ALLOWED, "/daemon/ping")[0][0] == (ALLOWED[0], 6000)
    assert "port" in daemon.refuses(ALLOWED, "/daemon/reply_port", 6000, STRANGER[0])


def test_only_a_local_sender_may_name_a_file(daemon):
    assert "on this computer" in daemon.refuses(ALLOWED, "/follower/curve", "/music/take.wav")
    assert not daemon.refuses(ALLOWED, "/follower/curve", "swell")
    assert not daemon.refuses(LOCAL, "/follower/curve", "/music/take.wav")
    assert "no profile" in daemon.refuses(ALLOWED, "/clarinet/profile", "../presets/x")


def test_the_note_of_a_controller_that_goes_ends_even_if_another_played_since(daemon):
    voice = daemon.app.objects["clarinet"]
    for port, data in (("A", (0x90, 60, 90)), ("B", (0x90, 64, 90)), ("B", (0x80, 64, 0))):
        voice.hear_midi(port, *data, 0)
    assert daemon.app.engine.run(4800).any()
    voice.forget("A")
    assert not daemon.app.engine.run(24_000)[-480:].any()


def test_an_error_is_never_answered(daemon):
    assert daemon.say(LOCAL, "/daemon/error", "/x", "why") == []


def test_limits_on_subscribers_and_subscriptions(daemon):
    for n in range(clients.MAX_SUBSCRIPTIONS):
        assert not daemon.refuses(LOCAL, "/daemon/subscribe", "/tap/rms", "as", f"/n{n}")
    assert "subscriptions at most" in daemon.refuses(LOCAL, "/daemon/subscribe", "/tap/f0")
    refusals = [daemon.refuses((LOCAL[0], port), "/daemon/subscribe", "/*/*") for port in range(1, 6)]
    assert not refusals[0]
    assert "addresses at most" in refusals[-1]
    refusals = [daemon.refuses((LOCAL[0], port), "/daemon/subscribe", "/tap/f0") for port in range(10, 50)]
    assert "subscribed already" in refusals[-1]
    assert len(daemon.app.services.clients.listening) == clients.MAX_SUBSCRIBERS


def test_a_crowd_of_pings_pushes_no_subscriber_out(daemon):
    daemon.say(LOCAL, "/daemon/subscribe", "/tap/f0")
    assert all(daemon.say((LOCAL[0], port), "/daemon/ping") for port in range(1, 1000))
    known = daemon.app.services.clients
    assert known.find(LOCAL).subscriptions
    assert sum(bool(known.find((LOCAL[0], port))) for port in range(1, 1000)) < clients.MAX_CLIENTS


@pytest.mark.parametrize("note", [("/clarinet/note", 69), ("/clarinet/midi", 0x90, 69, 100)])
def test_a_dead_patchs_note_ends_even_after_a_crowd_of_pings(daemon, note):
    daemon.say(LOCAL, "/daemon/ping")
    daemon.say(LOCAL, *note)
    for port in range(1, 1000):
        daemon.say((LOCAL[0], port), "/daemon/ping")
    assert daemon.app.engine.run(4800).any()
    assert LOCAL in daemon.app.services.clients.lapse(time.monotonic() + clients.LEASE_S + 1)


def test_a_crowd_of_pings_keeps_no_new_patch_out(daemon):
    daemon.say(LOCAL, "/daemon/reply_port", 6000)
    daemon.say(LOCAL, "/daemon/ping")
    for port in range(1, 1000):
        daemon.say((LOCAL[0], port), "/daemon/ping")
    assert not daemon.refuses(ALLOWED, "/daemon/subscribe", "/tap/f0")
    assert daemon.say(LOCAL, "/daemon/ping")[0][0] == (LOCAL[0], 6000)


def test_a_flood_of_big_questions_is_refused_and_a_small_one_is_still_answered(daemon):
    daemon.say(LOCAL, "/follower/write", 2, 1, 0, 500, 500)
    for question in (("/daemon/get", "/*/*"), ("/follower/read", 16384)):
        assert any("values a second" in daemon.refuses(LOCAL, *question) for _ in range(200))
    assert daemon.say(LOCAL, "/daemon/get", "/clarinet/lip") == [(LOCAL, "/clarinet/lip", [0.5])]


def test_a_controller_that_goes_leaves_another_senders_drone(daemon):
    daemon.say(ALLOWED, "/clarinet/note", 69)
    for data in ((0xB0, 74, 60), (0x90, 60, 90)):
        daemon.say(LOCAL, "/clarinet/midi", *data)
    daemon.app.objects["clarinet"].forget(LOCAL)
    assert abs(signals.cents_from(daemon.app.engine.run(48_000)[24_000:, 0], 440)) < 3


def test_controls_lost_in_a_stall_do_not_end_the_note(daemon):
    player = daemon.app.objects["clarinet"].player
    daemon.say(LOCAL, "/clarinet/note", 69)
    while not player.out_of_step:
        player.set("lip", 0.4)
    daemon.app.engine.run(32)
    player.catch_up()
    assert daemon.app.engine.run(48_000)[-480:].any()


@pytest.mark.parametrize("together", [True, False])
def test_a_far_timetag_never_overtakes_a_nearer_one(daemon, together):
    near, far = (bundle(message("/clarinet/lip", lip), at=time.time() + wait) for lip, wait in ((0, 9), (1, 11)))
    for datagram in [bundle(near, far)] if together else [near, far]:
        daemon.receive(LOCAL, datagram)
    settings = daemon.app.objects["clarinet"].settings
    assert settings["lip"] == 0.5
    daemon.app.services.server.drop_scheduled_by(LOCAL)
    daemon.receive(LOCAL, far)  # alone, it is a wrong clock
    assert settings["lip"] == 1


def test_a_program_change_keeps_its_place_and_a_bad_preset_changes_nothing(daemon, library):
    (library / "presets").mkdir(parents=True)
    (library / "presets/1.toml").write_text('[clarinet]\nlip = 0.25\n[follower]\nsource = "input"')
    (library / "presets/2.toml").write_text('[clarinet]\nlip = 1\n[follower]\ncurve = "takes/a.wav"')
    daemon.receive(LOCAL, bundle(message("/clarinet/midi", 0xC0, 0), message("/daemon/panic")))
    assert "absolute path" in daemon.refuses(LOCAL, "/clarinet/midi", 0xC0, 1)
    objects = daemon.app.objects
    assert (objects["clarinet"].settings["lip"], objects["follower"].settings["source"]) == (0.25, "none")
    assert "another name" in daemon.refuses(LOCAL, "/daemon/save_preset", "none")


def test_the_schedule_is_bounded_and_takes_a_bundle_whole_or_not_at_all(daemon):
    later = bundle(*[message("/clarinet/lip", 1)] * 2000, at=time.time() + 9)
    replies = [daemon.receive(LOCAL, later) for _ in range(server.MAX_SCHEDULED // 2000 + 1)]
    assert not any(replies[:-1])
    assert "scheduled already" in replies[-1][0][2][1]


def test_limits_on_blocks_and_text(daemon):
    assert "8192" in daemon.refuses(LOCAL, "/tap/audio", 0, 48000, *[0.0] * 9000)
    assert "longer than" in daemon.refuses(LOCAL, "/follower/curve", "x" * 2000)
    assert "longer than" in daemon.refuses(LOCAL, "/" + "x" * 300)


BUILT_IN = Device(0, "Built-in", "Core Audio", 0, 2, 48000, default_output=True)
MICROPHONE = Device(1, "Microphone", "Core Audio", 1, 0, 48000, default_input=True)
USB = Device(2, "USB Audio: - (hw:1,0)", "ALSA", 18, 8, 48000)


def chosen(name, input_name, *devices, identities=None):
    choice = Chooser(name, input_name, {} if identities is None else identities).choose(devices)[0]
    return choice.output, choice.input


def test_choosing_devices():
    assert chosen(None, None, BUILT_IN, MICROPHONE, USB) == (BUILT_IN, MICROPHONE)
    assert chosen("usb", None, BUILT_IN, MICROPHONE, USB) == (USB, USB)
    assert chosen("micro", None, BUILT_IN, MICROPHONE) == (BUILT_IN, MICROPHONE)
    assert chosen(None, "none", BUILT_IN, MICROPHONE) == (BUILT_IN, None)
    assert chosen(None, None, MICROPHONE) == (None, MICROPHONE)


def test_a_name_stays_with_its_device_under_a_new_card_number():
    identities, replugged = {}, Device(5, "USB Audio: - (hw:3,0)", "ALSA", 18, 8, 48000)
    impostor = Device(2, "USB Headset", "ALSA", 0, 2, 48000)
    with pytest.raises(PytimbreError, match="fits several"):
        chosen("usb", None, USB, impostor)
    chosen("usb", None, USB, identities=identities)
    assert chosen("usb", None, impostor, replugged, identities=identities)[0] == replugged
    for other in (impostor, Device(2, "USB Webcam", "ALSA", 1, 0, 48000)):
        with pytest.raises(PytimbreError, match="not there"):
            chosen("usb", None, BUILT_IN, other, identities=identities)

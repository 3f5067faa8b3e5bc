import pytest

from pytimbre.daemon.audio.devices import Chooser, Device
from pytimbre.errors import PytimbreError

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
    with pytest.raises(PytimbreError, match="matches several"):
        chosen("usb", None, USB, impostor)
    chosen("usb", None, USB, identities=identities)
    assert chosen("usb", None, impostor, replugged, identities=identities)[0] == replugged
    for other in (impostor, Device(2, "USB Webcam", "ALSA", 1, 0, 48000)):
        with pytest.raises(PytimbreError, match="was not found"):
            chosen("usb", None, BUILT_IN, other, identities=identities)


def test_a_device_on_another_usb_port_is_the_same_but_its_twin_is_not():
    first, second, third = (
        Device(0, f"Speakers ({place}USB Audio)", "WASAPI", 0, 2, 48000) for place in ("", "2- ", "3- ")
    )
    assert chosen(second.name, None, third)[0] == third
    identities = {}
    assert chosen(second.name, None, first, second, identities=identities)[0] == second
    assert chosen(second.name, None, first, third, identities=identities)[0] == third
    with pytest.raises(PytimbreError, match="was not found"):
        chosen(second.name, None, first, identities=identities)


@pytest.mark.parametrize("name", [None, "AirPods"])
def test_a_headsets_microphone_is_opened_only_when_it_is_asked_for(name):
    analyzers = Device(2, "AirPods", "Core Audio", 0, 2, 48000, default_output=True)
    mouth, chosen_mouth = (
        Device(3, "AirPods", "Core Audio", 1, 0, 24000, default_input=each) for each in (False, True)
    )
    assert chosen(name, None, analyzers, mouth, MICROPHONE) == (analyzers, MICROPHONE)
    (choice,) = Chooser(name, None, {}).choose([analyzers, chosen_mouth])
    assert (choice.input, "left closed" in choice.remark) == (None, True)
    assert chosen(name, "AirPods", analyzers, mouth, MICROPHONE) == (analyzers, mouth)


def test_with_no_name_the_input_is_the_systems_own_choice():
    interface = Device(2, "Interface", "Core Audio", 2, 2, 48000, default_output=True)
    assert chosen(None, None, interface, MICROPHONE) == (interface, MICROPHONE)

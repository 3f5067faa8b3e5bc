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
    with pytest.raises(PytimbreError, match="fits several"):
        chosen("usb", None, USB, impostor)
    chosen("usb", None, USB, identities=identities)
    assert chosen("usb", None, impostor, replugged, identities=identities)[0] == replugged
    for other in (impostor, Device(2, "USB Webcam", "ALSA", 1, 0, 48000)):
        with pytest.raises(PytimbreError, match="not there"):
            chosen("usb", None, BUILT_IN, other, identities=identities)

"""Opens patches in the stand-in for Max, and plays with them as a user would."""

import json
import subprocess
import time

import numpy as np
import pytest

from support.processes import ROOT
from support.running import free_port

PACKAGE = ROOT / "patches" / "max"
RATE = 44100  # the stand-in's
PANELS = ("pt.connect", "pt.panel", "pt.wind", "pt.meters", "pt.curve", "pt.browser", "pt.scenes")


def write_patch(path, objects, cords=()):
    """`objects` are texts by scripting name, and a cord is "from.outlet to.inlet". Panels become bpatchers."""
    boxes = []
    for name, text in objects.items():
        kind, *arguments = text.split()
        box = {"maxclass": "newobj", "text": text}
        if kind in PANELS:
            arguments = [int(word) if word.isdigit() else word for word in arguments]
            box = {"maxclass": "bpatcher", "name": f"{kind}.maxpat", "args": arguments}
        boxes.append({"box": box | {"id": name, "varname": name, "patching_rect": [0, 0, 128, 128]}})
    ends = [[(end + ".0").split(".")[:2] for end in cord.split()] for cord in cords]
    lines = [{"patchline": {"source": [a, int(out)], "destination": [b, int(inlet)]}} for (a, out), (b, inlet) in ends]
    path.write_text(json.dumps({"patcher": {"boxes": boxes, "lines": lines}}))
    return path


def soon(get, holds=bool, seconds=10):
    deadline = time.monotonic() + seconds
    while not holds(value := get()):
        assert time.monotonic() < deadline, f"still {value!r} after {seconds} s"
        time.sleep(0.01)
    return value


def sawtooth(hertz, seconds):
    return 0.3 * (np.arange(int(seconds * RATE)) * hertz / RATE % 1 - 0.5)


def becomes(osc, address, value):
    return osc.reaches(address, lambda now: now == pytest.approx(value))


def level_at(sound, hertz, rate=RATE):
    window = np.hanning(len(sound))
    return 2 * abs(np.sum(sound * window * np.exp(2j * np.pi * hertz / rate * np.arange(len(sound))))) / window.sum()


class Max:
    """A box is named by a route, such as "patch/panel/lip"."""

    def __init__(self, folder, port):
        self._folder = folder
        line = ["node", ROOT / "tests" / "support" / "max_host.js", PACKAGE]
        self._process = subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.set(port=port, replyPort=free_port())

    def __call__(self, *command):
        print(json.dumps(command, default=str), file=self._process.stdin, flush=True)
        reply = json.loads(self._process.stdout.readline())
        assert "error" not in reply, reply["error"]
        return reply["answer"]

    def set(self, **settings):
        self("set", settings)

    def open(self, name, path, **options):
        self("open", name, path, options)

    def new(self, name, cords=(), options=None, **objects):
        self.open(name, write_patch(self._folder / f"{name}.maxpat", objects, cords), **(options or {}))

    def connect(self, name="link"):
        self.new(name, connect="pt.connect")
        self.shows(f"{name}/connect/light", 1)

    def send(self, route, *messages, inlet=0):
        """From the scheduler, as a metro or a MIDI input would."""
        self("send", route, inlet, messages)

    def click(self, route, value=None):
        self("click", route, value)

    def shows(self, route, expected):
        holds = expected if callable(expected) else lambda value: value == expected
        return soon(lambda: self("value", route), lambda value: value is not None and holds(value))

    def instance(self, route):
        """The daemon's object that an abstraction has been given."""
        return soon(lambda: self("instance", route), lambda name: name != "none")

    def sound(self, seconds=0):
        return np.array(self("sound", seconds))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.communicate()

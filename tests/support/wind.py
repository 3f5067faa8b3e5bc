"""A voice under a simulated wind controller."""

from pytimbre.engine.engine import Engine
from pytimbre.engine.player import Player
from support.signals import level_db

ON, OFF, CC, PRESSURE, BEND = 0x90, 0x80, 0xB0, 0xD0, 0xE0
SOURCES = {"cc2": (CC, 2), "cc11": (CC, 11), "cc7": (CC, 7), "aftertouch": (PRESSURE,)}


class Rig:
    def __init__(self, **settings):
        self.engine, self.time = Engine(), 0.0
        self.player = Player(self.engine, 0)
        self.settings = self.player.settings
        for name, value in settings.items():
            self.player.set(name, value)

    def send(self, *data, after=0.004):
        self.time += after
        self.player.wind.receive(*[*data, 0, 0][:3], self.time)

    def blow(self, source, *values):
        for value in values:
            self.send(*SOURCES[source], value)

    def sounds(self):
        return level_db(self.engine.run(14_400)[-2400:]) > -80

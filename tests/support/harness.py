"""A daemon's parts in this process. Other computers are stood in for by addresses handed straight to its port."""

from pytimbre.daemon.app import App
from pytimbre.daemon.config import Config
from pytimbre.daemon.listening.desk import Desk
from pytimbre.daemon.osc import wire
from pytimbre.daemon.osc.udp import UdpSender
from support.running import message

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
        self.app = App(
            Config(host="0.0.0.0", allow=("192.0.2.0/24",), backend="null", midi=("none",)), self.socket, Desk()
        )

    def sender(self, origin):
        return UdpSender(self.socket, *origin)

    def receive(self, sender, datagram):
        self.socket.sent.clear()
        self.app.udp.receive(datagram, sender)
        return list(self.socket.sent)

    def say(self, sender, *words):
        return self.receive(sender, message(*words))

    def refuses(self, sender, *words):
        return "".join(arguments[1] for _, address, arguments in self.say(sender, *words) if address == "/daemon/error")

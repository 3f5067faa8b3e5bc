"""Real Pd, running a patch that a test has written and can talk to."""

import socket
import subprocess
import time

from support.patch_files import PD_LIBRARY
from support.processes import end, require

FLAGS = ["pd", "-nogui", "-nosound", "-nomidi", "-noprefs", "-nostdpath", "-stderr", "-r", "48000"]


def patch_text(objects, cords):
    """`objects` by name; `cords` as "a.outlet b.inlet", with 0 left out."""
    lines = ["#N canvas 0 0 600 400 12;", *(f"#X obj 10 {30 * i} {text};" for i, text in enumerate(objects.values()))]
    for cord in cords:
        ends = [[*end.split("."), "0"][:2] for end in cord.split()]
        lines.append("#X connect " + " ".join(f"{list(objects).index(name)} {port}" for name, port in ends) + ";")
    return "\n".join(lines) + "\n"


class Pd:
    """`tell` sends to any receive name. What reaches an object named `out` comes back through `wait`."""

    def __init__(self, folder, objects, cords):
        require("pd")
        with socket.create_server(("127.0.0.1", 0)) as server:
            link = {
                "out": "list prepend send",
                "trim": "list trim",
                "link": "netsend",
                "connect": f"list append connect 127.0.0.1 {server.getsockname()[1]}",
                "load": "loadbang",
                "split": "list split 1",
                "whole": "t l l",
                "rest": "list split 1",
                "message": "list trim",
                "to": "send",
                "list": "list",
            }
            wiring = ["load connect", "connect trim", "out trim", "trim link", "link.1 list", "list whole"]
            wiring += ["whole.1 split", "split to.1", "whole rest", "rest.1 message", "message to"]
            (folder / "test.pd").write_text(patch_text(link | objects, wiring + cords))
            self._console = folder / "console.txt"
            with self._console.open("w") as console:
                line = [*FLAGS, "-path", PD_LIBRARY, "-open", folder / "test.pd", "-send", "pd dsp 1"]
                self.process = subprocess.Popen(line, stderr=console)
            server.settimeout(20)
            self._socket, self._unread = server.accept()[0], ""

    def tell(self, name, *words):
        self._socket.sendall(f"{name} {' '.join(map(str, words))};\n".encode())

    def wait(self, tag, holds=lambda *_: True, seconds=10):
        deadline, seen = time.monotonic() + seconds, None
        while time.monotonic() < deadline:
            while ";\n" in self._unread:
                line, self._unread = self._unread.split(";\n", 1)
                first, *words = line.split()
                if first == tag and holds(*(seen := [_atom(word) for word in words])):
                    return seen
            self._socket.settimeout(max(deadline - time.monotonic(), 0.01))
            try:
                self._unread += self._socket.recv(65536).decode()
            except TimeoutError:
                break
        raise AssertionError(f"no fitting {tag} from Pd; the last was {seen}. {self.complaints()}")

    def complaints(self):
        noise = ("priority", "signal 15")
        return [line for line in self._console.read_text().splitlines() if not any(word in line for word in noise)]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        end(self.process)


def _atom(word):
    try:
        return float(word)
    except ValueError:
        return word


def reporter(tag, source):
    """Objects and cords that send an outlet's messages back under a tag."""
    return {f"{tag}_tag": f"list prepend {tag}"}, [f"{source} {tag}_tag", f"{tag}_tag out"]

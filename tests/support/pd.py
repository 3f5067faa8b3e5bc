"""Real Pd, running a patch that a test has written and can talk to."""

import re
import shutil
import socket
import subprocess
import time

import soundfile

from support.patch_files import PD_LIBRARY, read_pd
from support.processes import end, require, until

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

    def __init__(self, folder, objects, cords, flags=("-path", PD_LIBRARY)):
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
                line = [*FLAGS, *flags, "-open", folder / "test.pd", "-send", "pd dsp 1"]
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

    def open(self, path):
        self.tell("pd", "open", path.name, path.parent)
        return Window(self, path)

    def complaints(self):
        noise = ("priority", "signal 15", "netreceive: blocked")  # the last only says that the host is busy
        return [line for line in self._console.read_text().splitlines() if not any(word in line for word in noise)]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        end(self.process)


class Window:
    """An open patch, under the mouse."""

    def __init__(self, pd, path):
        self._pd, self.path = pd, path

    def tell(self, *words):
        self._pd.tell(f"pd-{self.path.name}", *words)

    def place(self, *labels):
        """The rectangle of the box that has a label or text; with two, of the second inside the panel of the first."""
        path, left, top = self.path, 0, 0
        for label in labels:
            box = next(
                box
                for box in read_pd(path)[0].boxes
                if box.kind not in ("comment", "backdrop") and label in (" ".join(box.words), *box.words)
            )
            x, y, width, height = box.rect
            rect = left + x, top + y, width, height
            path, left, top = PD_LIBRARY / f"{box.words[0]}.pd", rect[0] - 20, rect[1] - 20
        return rect

    def click(self, *labels, at=(0.5, 0.5), drag=None):
        x, y, width, height = self.place(*labels)
        x, y = round(x + at[0] * width), round(y + at[1] * height)
        self.tell("mouse", x, y, 1, 0)
        if drag:
            x, y = x + drag[0], y + drag[1]
            self.tell("motion", x, y, 0)
        self.tell("mouseup", x, y, 1)

    def save(self):
        before = self.path.stat().st_mtime_ns
        self.tell("menusave")
        until(lambda: self.path.stat().st_mtime_ns != before and self.path.read_text().endswith(";\n"))

    def close(self):
        self.tell("menuclose", 1)


def _atom(word):
    try:
        return float(word)
    except ValueError:
        return word


def probed(folder, name, *local_names):
    """A copy of an abstraction in which these local names are global, with probe- before them."""
    text = (PD_LIBRARY / f"{name}.pd").read_text()
    for each in local_names:
        text = re.sub(rf"\\\$0-{each}(?=[ ;])", f"probe-{each}", text)
    (folder / f"probed.{name}.pd").write_text(text)
    return f"probed.{name}"


def said(words):
    """Pd's words as one text."""
    return " ".join(f"{word:g}" if isinstance(word, float) else word for word in words).replace("\\", "")


def reporter(tag, source):
    """Objects and cords that send an outlet's messages back under a tag."""
    return {f"{tag}_tag": f"list prepend {tag}"}, [f"{source} {tag}_tag", f"{tag}_tag out"]


def online(patch, state=1):
    patch.wait("online", lambda value: value == state)
    return patch


def recording(sources):
    objects = {"disk": f"writesf~ {len(sources)}"}
    return objects, [f"{source} disk.{channel}" for channel, source in enumerate(sources)]


def record(patch, path, wait):
    patch.tell("disk", "open", "-bytes", 4, path)
    patch.tell("disk", "start")
    wait()
    patch.tell("disk", "stop")

    def whole():
        copy = shutil.copy(path, path.with_suffix(".copy.wav"))
        info = soundfile.info(copy)
        return "should be" not in info.extra_info and info.frames and soundfile.read(copy, always_2d=True)[0:1]

    return until(lambda: path.exists() and path.stat().st_size > 1000 and whole())[0]

"""Pd and Max patches, read into one shape: canvases of boxes and cords."""

import json
import re
import textwrap
from dataclasses import dataclass, field

from support.processes import ROOT

PD_LIBRARY = ROOT / "patches" / "pd"
PD = sorted(PD_LIBRARY.rglob("*.pd"))
MAX = sorted(path for path in (ROOT / "patches" / "max").rglob("*") if path.suffix in (".maxpat", ".maxhelp"))
_CHARACTER, _LINE = 7, 16  # Pd's 12-point font


@dataclass
class Box:
    kind: str  # object, message, comment, or a backdrop that others may lie on
    words: list
    rect: tuple
    inner: "Canvas | None" = None
    ports: tuple | None = None


@dataclass
class Canvas:
    name: str
    boxes: list = field(default_factory=list)
    cords: list = field(default_factory=list)  # (box, outlet, box, inlet)
    panel: tuple | None = None


def _text_size(words, width=None):
    text = " ".join(words).replace("\\", "").replace(" ,", ",").replace(" ;", ";")
    lines = [line for piece in re.split(r"(?<=;) ?", text) for line in textwrap.wrap(piece, width or 60)] or [""]
    return max(3, *map(len, lines)) * _CHARACTER + 4, len(lines) * _LINE + 4


def _pd_size(words, width):
    name = words[0]
    if name in ("tgl", "bng"):
        return int(words[1]), int(words[1])
    if name in ("hradio", "vradio"):
        return (int(words[1]) * int(words[4]), int(words[1]))[:: 1 if name == "hradio" else -1]
    if name == "nbx":
        digits, height, font = int(words[1]), int(words[2]), int(words[13])
        return font * 31 * digits // 36 + height // 2 + 4, height
    if name in ("hsl", "cnv"):
        return tuple(map(int, words[1:3] if name == "hsl" else words[2:4]))
    abstraction = PD_LIBRARY / f"{name}.pd"
    panel = name.startswith(("pt.", "parts/")) and read_pd(abstraction)[0].panel
    return panel or _text_size(words, width)


def read_pd(path):
    """The patch's own canvas first, then its subpatches."""
    canvases, stack = [], []
    for record in re.split(r"(?<!\\);\s*\n", path.read_text()):
        record, _, width = record.replace("\n", " ").partition(", f ")
        words, width = re.split(r"(?<!\\) ", record), int(width) if width else None
        if words[:2] == ["#N", "canvas"]:
            stack.append(Canvas(f"{path.name} {words[6]}"))
            canvases.append(stack[-1])
        elif words[:2] == ["#X", "coords"]:
            stack[-1].panel = int(words[6]), int(words[7])
        elif words[:2] == ["#X", "connect"]:
            stack[-1].cords.append(tuple(map(int, words[2:])))
        elif words[0] == "#X" and words[1] in ("obj", "msg", "text", "floatatom", "symbolatom", "restore"):
            inner, rest = stack.pop() if words[1] == "restore" else None, words[4:]
            kind = "backdrop" if rest[0] == "cnv" else {"msg": "message", "text": "comment"}.get(words[1], "object")
            if words[1].endswith("atom"):
                size = int(rest[0]) * _CHARACTER + 4, _LINE + 4
            else:
                size = (inner and inner.panel) or (_pd_size if words[1] == "obj" else _text_size)(rest, width)
            plain = [word.replace("\\", "") for word in rest]
            stack[-1].boxes.append(Box(kind, plain, (int(words[2]), int(words[3]), *size), inner))
    return canvases


def read_max(path, view="patching_rect"):
    patcher = json.loads(path.read_text())["patcher"]
    canvas, numbers = Canvas(path.name), {}
    for box in (entry["box"] for entry in patcher["boxes"] if view in entry["box"]):
        kind = {"message": "message", "comment": "comment", "panel": "backdrop"}.get(box["maxclass"], "object")
        if box["maxclass"] == "bpatcher":
            words = [box["name"].removesuffix(".maxpat"), *map(str, box["args"])]
        else:
            words = box.get("text", "").replace(",", " ,").split() if box["maxclass"] != "textbutton" else []
            words = words if box["maxclass"] in ("newobj", "message", "comment") else [box["maxclass"]]
        numbers[box["id"]] = len(canvas.boxes)
        canvas.boxes.append(Box(kind, words, tuple(box[view]), ports=(box["numinlets"], box["numoutlets"])))
    for line in (entry["patchline"] for entry in patcher["lines"] if view == "patching_rect"):
        (source, outlet), (sink, inlet) = line["source"], line["destination"]
        canvas.cords.append((numbers[source], outlet, numbers[sink], inlet))
    return [canvas]


def read_patch(path):
    return read_pd(path) if path.suffix == ".pd" else read_max(path)


def overlaps(canvas):
    boxes = [box for box in canvas.boxes if box.kind != "backdrop"]
    return [
        f"{canvas.name}: [{' '.join(a.words)[:30]}] and [{' '.join(b.words)[:30]}]"
        for i, a in enumerate(boxes)
        for b in boxes[:i]
        if all(a.rect[k] < b.rect[k] + b.rect[k + 2] and b.rect[k] < a.rect[k] + a.rect[k + 2] for k in (0, 1))
    ]

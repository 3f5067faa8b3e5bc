"""What a Pd or Max patch holds, as far as it can name a file: its objects, and its messages, saved or typed."""

import itertools
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pytimbre.errors import PytimbreError
from pytimbre.files.text import read_text

MAX_BYTES = 64 << 20  # a patch may hold arrays of sound
_PD_ATOM = re.compile(r"(?:\\.|[^\s\\;,])+|[;,]", re.DOTALL)
_MAX_ATOM = re.compile(r'"([^"]*)"|((?:\\.|[^\s\\;,])+|[;,])')

Words = list[str]


class Contents(NamedTuple):
    objects: list[Words]
    messages: list[Words]


def read_patch(path: Path) -> Contents:
    text = read_text(path, MAX_BYTES)
    try:
        return pd_contents(text) if path.suffix == ".pd" else _max_contents(json.loads(text))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise PytimbreError(f"{path} is not a patch that {'Pd' if path.suffix == '.pd' else 'Max'} has saved") from None


def _split(words: Words, separators: tuple[str, ...]) -> list[Words]:
    return [list(run) for is_separator, run in itertools.groupby(words, separators.__contains__) if not is_separator]


def pd_contents(text: str) -> Contents:
    if not text.lstrip().startswith("#N"):
        raise ValueError
    contents = Contents([], [])
    for record in _split(_PD_ATOM.findall(text), (";", ",")):
        words = (
            [re.sub(r"\\(.)", r"\1", word) for word in record] if record[1:2] in (["obj"], ["msg"], ["saved"]) else []
        )
        if words[:2] == ["#X", "obj"] and words[4:]:
            contents.objects.append(words[4:])
        elif words[:2] == ["#X", "msg"]:
            first, *sent = _split(["-", *words[4:]], (";",))
            # After a semicolon, the first word is the receiver's name.
            contents.messages.extend(each for part in (first, *sent) for each in _split(part[1:], (",",)))
        elif words[:2] == ["#A", "saved"] and words[2:]:
            contents.messages.append(words[2:])
    return contents


def _boxes(patcher: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for entry in patcher.get("boxes", ()):
        yield entry["box"]
        yield from _boxes(entry["box"].get("patcher", {}))


def _max_contents(document: dict[str, Any]) -> Contents:
    contents = Contents([], [])
    for box in _boxes(document["patcher"]):
        words = [quoted or plain for quoted, plain in _MAX_ATOM.findall(box.get("text", ""))]
        if box["maxclass"] == "bpatcher" and "name" in box:
            contents.objects.append([box["name"].removesuffix(".maxpat"), *map(str, box.get("args", ()))])
        elif box["maxclass"] == "message" or words[:1] == ["loadmess"]:
            contents.messages.extend(_split(words[box["maxclass"] != "message" :], (",", ";")))
        elif box["maxclass"] == "newobj" and words:
            contents.objects.append(words)
            contents.messages.extend(_split(list(map(str, box.get("restore", ()))), ("|",)))
    return contents

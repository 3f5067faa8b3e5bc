import json
import re
import subprocess

import pytest
from support.patch_files import MAX, PD, PD_LIBRARY, overlaps, read_max, read_patch
from support.processes import ROOT, require

from pytimbre.daemon.osc.addresses import INSTANCES, OBJECT_TYPES, matching
from pytimbre.daemon.osc.subscriptions import Subscription, options_from_words

ALL = pytest.mark.parametrize("path", PD + MAX, ids=lambda path: path.name)


SCRIPTS = ROOT / "patches" / "max" / "javascript"


# Inlets and outlets by Max's reference pages; None where the arguments decide.
MAX_OBJECTS = json.loads((ROOT / "tests" / "fixtures" / "max-objects.json").read_text())


SPEAKS_FOR = {"pt.clarinet": "clarinet", "pt.panel": "clarinet", "pt.wind": "clarinet"}


SPEAKS_FOR |= {"pt.follower~": "follower", "pt.curve": "follower"}


SLIP = "/clarinet/braeth"  # the help patch's example of an error


def stem(path):
    return path.stem.removeprefix("pytimbre-")


@ALL
def test_nothing_overlaps_and_it_fits_a_laptop(path):
    canvases = read_patch(path) + (read_max(path, "presentation_rect") if path.suffix != ".pd" else [])
    assert [each for canvas in canvases for each in overlaps(canvas)] == []
    assert all(x + w <= 1280 and y + h <= 720 for canvas in canvases for x, y, w, h in (b.rect for b in canvas.boxes))


def test_max_has_every_abstraction_help_file_and_example_that_pd_has():
    assert {stem(path) for path in MAX if path.suffix == ".maxpat"} | {
        f"{path.stem}-help" for path in MAX if path.suffix == ".maxhelp"
    } == {path.stem for path in PD} - {"pytimbre-meta"}
    names = {path.stem for path in PD}
    assert all(f"{name}-help" in names for name in names if name.startswith("pt.") and not name.endswith("-help"))


@pytest.mark.parametrize("path", MAX, ids=lambda path: path.name)
def test_max_objects_are_known_and_cords_meet_ports(path):
    (canvas,) = read_max(path)
    for box in (box for box in canvas.boxes if box.kind == "object"):
        name, arguments = box.words[0], box.words[1:]
        if name.startswith("pt."):
            inner = read_max(ROOT / "patches" / "max" / "patchers" / f"{name}.maxpat")[0].boxes
            expected = [sum(each.words == [port] for each in inner) for port in ("inlet", "outlet")]
        elif name == "js":
            outlets = re.search(r"^outlets = (\d)", (SCRIPTS / arguments[0]).read_text(), re.MULTILINE)
            expected = [1, int(outlets[1]) if outlets else 1]
        else:
            n = len(arguments)
            by_arguments = {"route": [n + 1] * 2, "select": [n + 1] * 2, "t": [1, n], "pack": [n, 1], "unpack": [1, n]}
            expected = MAX_OBJECTS[name] or (by_arguments | {"receive": [int(not n), 1]})[name]
        assert list(box.ports) == expected, box.words
    for source, outlet, sink, inlet in canvas.cords:
        assert outlet < canvas.boxes[source].ports[1]
        assert inlet < canvas.boxes[sink].ports[0]


def said_into(canvas, index):
    """The messages that reach a box from message boxes and prefixes, through subpatches and `list trim`."""
    for source, *_ in (cord for cord in canvas.cords if cord[2] == index):
        box = canvas.boxes[source]
        words = box.words[1:] if box.words[:2] == ["list", "prepend"] else box.words or [""]
        if box.kind == "message":
            yield from (text.split() for text in " ".join(words).split(" , "))
        elif words[0] in ("prepend", "loadmess", "sprintf") and words[1:]:
            yield words[1:]
        elif words == ["list", "trim"]:
            yield from said_into(canvas, source)
        elif box.inner:
            for inner_index, inner in enumerate(box.inner.boxes):
                if inner.words == ["outlet"]:
                    yield from said_into(box.inner, inner_index)


def check_member(kind, words):
    members = kind.members
    if words == ["subscribe"]:
        return  # pt.listen's own arguments follow, and are checked where it is used
    if words[0] in ("subscribe", "mirror"):
        Subscription(f"/{kind.name}/{words[1]}", options_from_words([as_atom(word) for word in words[2:]]))
    elif not words[0].lstrip("$").isdigit():  # a list of numbers is a note, or MIDI
        assert members[words[0]].kind in ("setting", "command")
        if len(words) > 1 and not re.search(r"[$%]", " ".join(words)):
            members[words[0]].check([as_atom(word) for word in words[1:]])


def as_atom(word):
    return float(word) if re.fullmatch(r"-?[\d.]+", word) else word


def test_every_address_and_member_in_every_patch_is_in_the_schema():
    checked = 0
    for path in PD + MAX:
        for canvas in read_patch(path):
            for index, box in enumerate(canvas.boxes):
                for word in box.words if box.kind != "comment" else ():
                    if re.fullmatch(r"/[a-z]+\*?/[a-z_]+", word) and word != SLIP:
                        assert matching(word), (canvas.name, word)
                if box.kind != "object":
                    continue
                name, *arguments = box.words
                if name == "pt.listen":
                    check_member(INSTANCES[arguments[0]], ["subscribe", *arguments[1:]])
                kind = INSTANCES.get(arguments[0], INSTANCES["input"]) if name == "pt.object" else None
                if kind := kind or INSTANCES.get(SPEAKS_FOR.get(name)):
                    for words in said_into(canvas, index):
                        check_member(kind, words)
                        checked += 1
    assert checked > 200
    for script in SCRIPTS.iterdir():
        assert all(matching(address) for address in re.findall(r'"(/[a-z]+/[a-z_]+)"', script.read_text()))


def test_the_patches_know_which_members_are_commands():
    commands = {name for kind in OBJECT_TYPES for name in kind.of_kind("command")}
    commands -= {"ping", "subscribe", "unsubscribe", "reply_port"}  # the connection's own
    in_pd = max(
        (box.words for box in read_patch(PD_LIBRARY / "pt.object.pd")[0].boxes if box.words[0] == "route"), key=len
    )
    in_max = re.search(r"COMMANDS = (\[.*?\])", (SCRIPTS / "pt.object.js").read_text(), re.DOTALL)[1]
    assert set(in_pd[1:]) == set(json.loads(in_max)) == commands


def test_max_scripts_keep_settings_and_restore_them_after_a_restart():
    """In Node, against a stand-in for the few parts of Max that the scripts call."""
    require("node")
    done = subprocess.run(["node", ROOT / "tests" / "support" / "max_host.js", SCRIPTS], capture_output=True, text=True)
    assert done.stderr == ""
    first, again, heard, tap, mapping = json.loads(done.stdout)
    assert first == again
    assert first[:3] == [["/follower2/target", 700], ["/follower2/depth", 0.5], ["/follower2/play"]]
    assert ["/daemon/subscribe", "/follower2/cutoff", "as", "/7-replies/cutoff", "rate", 100] in first
    assert heard == [["cutoff", 812]]
    assert [(block[1], block[3], len(block)) for block in tap] == [(0, 16256, 131), (1, 0, 131)]
    assert mapping == [["/clarinet/profile", "ewi"], ["/clarinet/breath_curve", 2]]

"""The Max package, as far as it can be checked without Max."""

import json
import re
import subprocess

import pytest
from support.patch_files import MAX, PD, read_max
from support.processes import ROOT, require

from pytimbre.daemon.osc.addresses import matching

SCRIPTS = ROOT / "patches" / "max" / "javascript"


# Inlets and outlets by Max's reference pages; None where the arguments decide.
MAX_OBJECTS = json.loads((ROOT / "tests" / "fixtures" / "max-objects.json").read_text())


def stem(path):
    return path.stem.removeprefix("pytimbre-")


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


def test_every_address_in_the_scripts_is_in_the_schema():
    for script in SCRIPTS.iterdir():
        assert all(matching(address) for address in re.findall(r'"(/[a-z]+/[a-z_]+)"', script.read_text()))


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

"""Writes patches/reference.toml into Pd's help patches and Max's reference pages. A test fails when one is stale."""

import re
import textwrap
import tomllib
from pathlib import Path
from xml.etree import ElementTree

PATCHES = Path(__file__).parents[1] / "patches"
REFERENCE = tomllib.loads((PATCHES / "reference.toml").read_text(encoding="utf-8"))
LEFT, TOP, COLUMNS = 620, 90, 62  # of the reference in a help patch


def entry(name, host):
    return REFERENCE[name] | REFERENCE[name].get(host, {})


def sections(own):
    """Headings, each with its lines."""
    for heading in ("inlets", "messages", "outlets", "arguments"):
        if heading == "messages":
            lines = [f"{message}: {words}" for message, words in own.get(heading, {}).items()]
        else:
            lines = [f"{number}: {words}" for number, words in enumerate(own.get(heading, ()), 1)] or ["none"]
        if lines:
            yield heading.upper(), lines


def pd_comment(x, y, words, columns):
    # A number followed by a full stop would lose it.
    escaped = re.sub(r"(?<![\w.])(\d+)\.(?= |$)", r"\1\\.", re.sub(r"([,;])", r" \\\1", words))
    return f"#X text {x} {y} {escaped}, f {columns};"


def pd_help(name):
    """The reference is the last boxes before the cords, so rewriting it moves no cord."""
    own = entry(name, "pd")
    lines = (PATCHES / "pd" / f"{name}-help.pd").read_text(encoding="utf-8").splitlines()
    end = 1 + max(index for index, line in enumerate(lines) if not line.startswith("#X connect"))
    title = f"#X obj 20 15 cnv 1 570 28 empty empty {name} 8 14 0 16 #e8eef2 #202020 0;"
    boxes, y = [title, pd_comment(20, 50, own["about"], 81)], TOP
    for heading, items in sections(own):
        boxes.append(f"#X obj {LEFT} {y} cnv 1 440 20 empty empty {heading} 6 10 0 12 #e8eef2 #202020 0;")
        y += 24
        for words in items:
            boxes.append(pd_comment(LEFT, y, words, COLUMNS))
            y += 16 * len(textwrap.wrap(words, COLUMNS)) + 5
        y += 8
    return "\n".join([*lines[: lines.index(title) if title in lines else end], *boxes, *lines[end:]]) + "\n"


def max_page(name):
    own = entry(name, "max")

    def described(parent, tag, words, **attributes):
        element = ElementTree.SubElement(parent, tag, attributes)
        ElementTree.SubElement(element, "digest").text = words

    page = ElementTree.Element("c74object", name=name, module="pytimbre", category="pytimbre")
    ElementTree.SubElement(page, "digest").text = own["digest"]
    ElementTree.SubElement(page, "description").text = own["about"]
    for tag in ("inlet", "outlet"):
        ports = ElementTree.SubElement(page, f"{tag}list")
        for number, words in enumerate(own.get(f"{tag}s", ())):
            described(ports, tag, words, id=str(number))
    arguments = ElementTree.SubElement(page, "objarglist")
    for number, words in enumerate(own.get("arguments", ()), 1):
        described(arguments, "objarg", words, name=f"argument {number}", optional="1", type="atom")
    methods = ElementTree.SubElement(page, "methodlist")
    for message, words in own.get("messages", {}).items():
        described(methods, "method", f"{message}: {words}", name=message.split()[0])
    ElementTree.indent(page)
    return f'<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n{ElementTree.tostring(page, "unicode")}\n'


def files():
    """Each path, with what it should hold."""
    for name in REFERENCE:
        yield PATCHES / "pd" / f"{name}-help.pd", pd_help(name)
        yield PATCHES / "max" / "docs" / f"{name}.maxref.xml", max_page(name)


if __name__ == "__main__":
    for path, text in files():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")

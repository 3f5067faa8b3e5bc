"""Sonic Visualiser's own layer files. Its CSV is a table like any other."""

from collections.abc import Sequence
from xml.parsers import expat

from pytimbre.errors import PytimbreError
from pytimbre.files.tables.csv_file import Row, require_size
from pytimbre.files.tables.sheet import Sheet


def read(lines: Sequence[str]) -> Sheet | None:
    if not lines[0].startswith(("<?xml", "<sv>")):
        return None
    parser, models, rows = expat.ParserCreate(), list[dict[str, str]](), list[Row]()

    def element(name: str, attributes: dict[str, str]) -> None:
        if name == "model" and attributes.get("type") == "sparse":
            models.append(attributes)
        elif name == "point" and attributes.keys() >= {"frame", "value"}:
            rows.append(Row(parser.CurrentLineNumber, [attributes["frame"], attributes["value"]]))
            require_size(len(rows))

    parser.StartElementHandler = element
    try:
        parser.Parse("\n".join(lines), True)
    except expat.ExpatError as error:
        raise PytimbreError(f"it is not valid XML: {error}") from None
    if len(models) != 1 or not rows:
        raise PytimbreError("this XML is not one time-value layer of Sonic Visualiser")
    rate, unit = models[0].get("sampleRate", ""), models[0].get("units")
    return Sheet(rows, [f"time (samples at {rate} Hz)", f"value ({unit})" if unit else "value"])

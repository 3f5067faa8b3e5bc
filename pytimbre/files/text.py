"""The text files that users write, however their editor saved them."""

import codecs
import json
import re
import tomllib
from pathlib import Path
from typing import Any

from pytimbre.errors import PytimbreError

MAX_TOML_BYTES = 1 << 20
MAX_TOML_LINE = 4096  # a very long dotted key takes quadratic time to parse

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: Path) -> None:
    """Refuse anything but a regular file: opening a pipe or a device can block for ever."""
    try:
        if not path.is_file():
            reason = "it is a folder" if path.is_dir() else "it is not a regular file"
            raise PytimbreError(f"cannot read {path}: {reason if path.exists() else 'no such file'}")
    except OSError as error:
        raise PytimbreError(f"cannot read {path}: {error.strerror}") from None


def read_bytes(path: Path, limit: int) -> bytes:
    require_file(path)
    try:
        with path.open("rb") as file:
            data = file.read(min(limit, path.stat().st_size) + 1)
    except OSError as error:
        raise PytimbreError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > limit:
        raise PytimbreError(f"{path} is larger than the limit of {limit >> 20} MB")
    return data


def read_text(path: Path, limit: int) -> str:
    """The file with plain line ends and no byte-order mark. A byte of a legacy code page becomes U+FFFD."""
    data = read_bytes(path, limit)
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if encoding == "utf-8" and abs(odd - even) > len(data[:200]) // 4:  # a binary file has zeros in both places
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    text = data.decode(encoding, errors="replace").replace("\ufeff", "").rstrip("\x1a\0")
    return re.sub(r"\r*\n|\r", "\n", text).replace("\xa0", " ")


def read_toml(path: Path, newest_version: int) -> tuple[dict[str, Any], int]:
    """A TOML file's table, and its `version`, which is 1 if it is left out."""
    text = read_text(path, MAX_TOML_BYTES)
    if any(len(line) > MAX_TOML_LINE for line in text.split("\n")):
        raise PytimbreError(f"{path}: a line is longer than {MAX_TOML_LINE} characters")
    try:
        table = _parse_toml(text + "\n")  # so that an error on the last line gets its number
    except ValueError as error:
        hint = " (put a Windows path in single quotes)" if re.search(r'"[A-Za-z]:\\', text) else ""
        raise PytimbreError(f"{path}: {error}{hint}") from None
    except RecursionError:
        raise PytimbreError(f"{path} is nested too deeply") from None
    if "\ufffd" in str(table):
        raise PytimbreError(f"{path} has letters in an old code page; save it as UTF-8")
    require_version(path, version := table.pop("version", 1), newest_version)
    return table, int(version)


def require_version(path: Path, version: object, newest: int) -> None:
    if version not in [form for number in range(1, newest + 1) for form in (number, str(number))]:
        raise PytimbreError(f"{path} has version {str(version)[:20]}; this pytimbre reads up to version {newest}")


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # TextEdit and word processors curl quotation marks.
        return tomllib.loads(re.sub("[\u201c\u201d\u201e]", '"', re.sub("[\u2018\u2019]", "'", text)))


def toml_value(value: object) -> str:
    """JSON's strings and numbers are valid TOML, except that TOML needs the delete character escaped."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

"""The findings as text to paste into a bug report."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pytimbre
from pytimbre.doctor import redaction
from pytimbre.doctor.findings import Finding, Verdict

_WIDTH, _INDENT, _LOG_LINES = 100, " " * 17, 60


def _wrapped(head: str, text: str) -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=head, subsequent_indent=_INDENT, break_long_words=False, break_on_hyphens=False
    )


def report(flags: Sequence[str], findings: Sequence[Finding], log: Sequence[str]) -> str:
    home, names = str(Path.home()), redaction.own_names()

    def public(text: str) -> str:
        return redaction.scrub(text, home, names)

    lines = [" ".join([f"pytimbre {pytimbre.__version__} doctor", *map(public, flags)]), ""]
    for each in findings:
        lines.append(_wrapped(f"{each.verdict:6}{each.topic:11}", public(each.text)))
        if each.remedy:
            lines.append(_wrapped(f"{_INDENT}-> ", each.remedy))
    if log_lines := [line for line in log if not line.startswith(("Ready:", "Compiling"))]:
        if len(log_lines) > _LOG_LINES:
            log_lines[_LOG_LINES // 2 : -_LOG_LINES // 2] = [f"({len(log_lines) - _LOG_LINES} lines left out)"]
        lines += ["", "The daemon's log:", *(f"  {public(line)}" for line in log_lines)]
    count = Counter(each.verdict for each in findings)
    total = f"{count[Verdict.OK]} ok, {count[Verdict.WARN]} to look at, {count[Verdict.FAIL]} failed"
    return "\n".join([*lines, "", f"{total}, {count[Verdict.SKIP]} skipped."])

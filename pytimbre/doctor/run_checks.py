"""Runs the checks in order."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pytimbre.doctor import audio_output, microphone, midi_input, osc_port, patches, versions
from pytimbre.doctor.findings import Finding, Verdict
from pytimbre.doctor.osc_client import NoAnswerError, OscClient
from pytimbre.doctor.trial_daemon import TrialDaemon
from pytimbre.errors import PytimbreError

if TYPE_CHECKING:
    from pytimbre.daemon.config import Config

# Only these are taken from a config file. The rest might record over a take, send to other programs, or start to play.
_HARDWARE = ("device", "input_device", "rate", "block")
_MAPPING = ("profile", "breath_source", "channel")
_SOFT_GAIN = 0.15  # applies to notes from the user's controller too
_REINSTALL = "Install pytimbre again, into a new environment of its own. If that does not help, report it."


@dataclass
class CheckResults:
    flags: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    log: list[str] = field(default_factory=list)

    @property
    def failed(self) -> bool:
        return any(each.verdict == Verdict.FAIL for each in self.findings)


def run_checks(config_file: Path | None, flags: Mapping[str, Any], announce: Callable[[str], None]) -> CheckResults:
    """`announce` tells the user what is about to happen, or what to do."""
    result = CheckResults(findings=list(versions.check()))
    try:
        from pytimbre.daemon.config import load
    except Exception as error:  # numba and numpy fail in many ways when they do not fit, and that is a finding
        result.findings.append(Finding(Verdict.FAIL, "Daemon", f"it cannot be loaded: {error}", _REINSTALL))
    else:
        config = load(config_file, flags)
        result.flags = _flags(config)
        found, performing = osc_port.check(config.host, config.port)
        result.findings += found
        if performing:
            text = "the note, microphone and breath tests are skipped while a daemon is running"
            result.findings.append(Finding(Verdict.SKIP, "Tests", text, "Stop it when you can, and run this again."))
        else:
            announce("Starting a daemon ...")
            library = [f"--library={config.library}"] if config.library else []
            with contextlib.closing(TrialDaemon([*result.flags, *library])) as trial:
                result.findings += _check_daemon(trial, config, announce)
                result.log = list(trial.log)
    result.findings += patches.check()
    return result


def _flags(config: "Config") -> list[str]:
    chosen = {name: getattr(config, name) for name in _HARDWARE}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in chosen.items() if value]
    flags += [f"--channels={config.channels}"] * (config.channels != type(config).channels)
    return flags + ["--backend=null"] * (config.backend == "null") + [f"--midi={name}" for name in config.midi]


def _check_daemon(trial: TrialDaemon, config: "Config", announce: Callable[[str], None]) -> Iterator[Finding]:
    try:
        with contextlib.closing(OscClient(trial.await_port(announce))) as link:
            link.send("/clarinet*/gain", _SOFT_GAIN)
            yield from _audio(link, trial, config, announce)
            yield from _midi(link, trial, config, announce)
            link.get("/daemon/version")  # a daemon that had died would pass for one with no ports
    except NoAnswerError as error:
        yield Finding(Verdict.FAIL, "Daemon", f"{error}: {trial.last_log_line()}", "Report it, with the log below.")
    except PytimbreError as error:
        yield Finding(Verdict.FAIL, "Daemon", str(error), _REINSTALL)


def _audio(link: OscClient, trial: TrialDaemon, config: "Config", announce: Callable[[str], None]) -> Iterator[Finding]:
    if config.backend == "null":
        yield Finding(Verdict.SKIP, "Audio", "the null backend, as asked")
        return
    yield from audio_output.check(link, trial.log, announce)
    if (config.input_device or "").lower() == "none":
        yield Finding(Verdict.SKIP, "Input", "none, as asked")
    elif audio_output.is_on_device(link):
        yield microphone.check(link, trial.log, announce)
    else:
        yield Finding(Verdict.SKIP, "Input", "no device is open")


def _midi(link: OscClient, trial: TrialDaemon, config: "Config", announce: Callable[[str], None]) -> Iterator[Finding]:
    if [name.lower() for name in config.midi] == ["none"]:
        yield Finding(Verdict.SKIP, "MIDI", "none, as asked")
        return
    table = config.tables.get("clarinet", {})
    for name in _MAPPING:
        if name in table:
            link.send(f"/clarinet/{name}", table[name])
    yield from midi_input.check(link, trial.log, config.midi, announce)

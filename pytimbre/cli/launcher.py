import os
from pathlib import Path

import click

from pytimbre.cli.shared import PATH, library_option
from pytimbre.errors import PytimbreError, unexpected


@click.command("launcher")
@click.option("--install", is_flag=True, help="Make pytimbre and Stop pytimbre, to double-click.")
@click.option("--at-login", is_flag=True, help="With --install: also start the daemon when you log in.")
@click.option("--remove", is_flag=True, help="Remove what --install made.")
@click.option("--config", "config_file", type=PATH, metavar="FILE", help="The config file to start the daemon with.")
@library_option
@click.option("--start", is_flag=True, help="What a double-click does: start the daemon, and open its page.")
@click.option("--no-page", is_flag=True, help="With --start: do not open the page.")
@click.option("--stop", is_flag=True, help="Stop the daemon that --start started.")
def command(at_login: bool, no_page: bool, config_file: Path | None, library: Path | None, **actions: bool) -> None:
    """Start the daemon with a double-click, or at login."""
    from pytimbre.launcher import shortcuts

    if sum(actions.values()) != 1:
        raise click.UsageError("give one of --install, --remove, --start and --stop")
    if (at_login and not actions["install"]) or (no_page and not actions["start"]):
        raise click.UsageError("--at-login goes with --install, and --no-page with --start")
    if actions["remove"]:
        click.echo("\n".join(f"Removed {path}" for path in shortcuts.remove()) or "No launcher is installed.")
    elif actions["install"]:
        from pytimbre.daemon import config
        from pytimbre.launcher.running import log_folder

        # A desktop does not have the variables that a terminal has.
        if not config.load(config_file, {"library": library}).library and os.environ.get("PYTIMBRE_LIBRARY"):
            library = Path(os.environ["PYTIMBRE_LIBRARY"])
        for path in shortcuts.install(_options(config_file, library), at_login=at_login):
            click.echo(f"Made {path}")
        click.echo(f"Open pytimbre from your applications. The daemon's log will be in {log_folder()}")
    else:
        _run(config_file, library, stops=actions["stop"], opens_page=not no_page)


def _options(config_file: Path | None, library: Path | None) -> list[str]:
    paths = {"--config": config_file, "--library": library}
    return [word for flag, path in paths.items() if path for word in (flag, str(path.absolute()))]


def _run(config_file: Path | None, library: Path | None, *, stops: bool, opens_page: bool) -> None:
    from pytimbre.launcher.dialog import show_error
    from pytimbre.launcher.running import Launcher, log_folder, started_on

    try:
        from pytimbre.daemon import config

        options = _options(config_file, library)
        if stops and (port := started_on(options)):
            launcher = Launcher(options, "localhost", port)
        else:
            chosen = config.load(config_file, {})
            launcher = Launcher(options, chosen.host, chosen.port)
        launcher.stop() if stops else launcher.start(opens_page=opens_page)
    except Exception as error:
        is_known = isinstance(error, PytimbreError | OSError)
        show_error(f"pytimbre: {error}" if is_known else unexpected(error), log_folder())
        raise

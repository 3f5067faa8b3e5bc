"""What the process that daemons are forked from has done already."""

import pytimbre.daemon.app  # noqa: F401
from pytimbre.daemon.supervision.warmup import warm_up

warm_up(lambda seconds: None)

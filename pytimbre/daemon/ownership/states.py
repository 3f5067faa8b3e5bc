"""What a patch object asks for, and the states that it can be in."""

import enum
from typing import NamedTuple


class Role(enum.Enum):
    WATCH = 0  # only reads. Its first message that changes the sound makes it TAKE
    TAKE = 1  # claims its voice, follower or tap
    SOUND = 2  # claims it and carries sound, so it cannot stand in for another of its kind


class Assignment(NamedTuple):
    holds: bool  # no other program has taken its object over
    is_measured: bool  # its sound is the one that the object measures


class State(enum.Enum):
    """Where two programs ask for one object, the newer holds it, and the older stands by until that one leaves.

    Of the patch objects that send sound to one object, only the newest is measured.
    """

    WAITING = None  # for an object. Its messages are dropped meanwhile
    STANDING_BY = Assignment(holds=False, is_measured=False)
    STANDING_BY_AND_MEASURED = Assignment(holds=False, is_measured=True)
    HOLDING = Assignment(holds=True, is_measured=False)
    HOLDING_AND_MEASURED = Assignment(holds=True, is_measured=True)

    @property
    def holds(self) -> bool:
        return self.value is not None and self.value.holds

    @property
    def is_measured(self) -> bool:
        return self.value is not None and self.value.is_measured

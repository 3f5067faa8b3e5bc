"""Errors that tell a program which address to use, and tell the user of a panel which button to press."""

from pytimbre.errors import PytimbreError


class AddressedError(PytimbreError):
    """Its message names an OSC address, which means nothing to the user of a panel."""

    def for_a_panel(self) -> str:
        raise NotImplementedError


class AdviceError(AddressedError):
    def __init__(self, cause: str, *, send: str, press: str) -> None:
        super().__init__(f"{cause}; send {send}")
        self._for_a_panel = f"{cause}; {press}"

    def for_a_panel(self) -> str:
        return self._for_a_panel

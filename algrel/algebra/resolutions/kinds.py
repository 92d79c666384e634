"""The resolutions by name."""

from algrel.algebra.resolutions.homology import read_characteristic
from algrel.algebra.resolutions.lyubeznik import Lyubeznik
from algrel.algebra.resolutions.minimal import Ideal, Minimal
from algrel.algebra.resolutions.raw import RawResolution
from algrel.algebra.resolutions.scarf import Scarf
from algrel.algebra.resolutions.taylor import Taylor
from algrel.errors import InputError
from algrel.text import show, suggestion

RESOLUTIONS = ("mayer-vietoris", "taylor", "scarf", "lyubeznik", "minimal", "splitting")

_FROM_GENERATORS = {"taylor": Taylor, "scarf": Scarf, "lyubeznik": Lyubeznik}


def read_kind(kind: object, characteristic: object) -> tuple[str, int]:
    """The kind, and the characteristic if the resolution depends on it."""
    if not isinstance(kind, str) or kind not in RESOLUTIONS:
        raise InputError(f"there is no resolution {show(kind)}{suggestion(kind, RESOLUTIONS)}")
    number = read_characteristic(characteristic)
    return kind, number if kind == "minimal" else 0


def resolution_of(ideal: Ideal, kind: str, characteristic: int) -> RawResolution:
    """A resolution costs nothing until it is asked something."""
    if kind == "minimal":
        return Minimal(ideal, characteristic)
    if kind in _FROM_GENERATORS:
        return _FROM_GENERATORS[kind](ideal)
    return ideal.splitting if kind == "splitting" else ideal.tree

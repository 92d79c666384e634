"""The IEEE Reliability Test System of 1979. data/README.md credits its figures."""

from __future__ import annotations

from fractions import Fraction
from pathlib import Path

from algrel.systems.system import CoherentSystem

_DATA = Path(__file__).with_name("data")


def rts79() -> CoherentSystem:
    """The 32 generating units of the IEEE Reliability Test System of 1979, with their capacities
    in MW and their availabilities.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> round(float(ar.adequacy(ar.examples.rts79(), 2850).loss_probability), 10)
    0.0845780608
    """
    from algrel.formats.loading import load  # every reader, which no other example needs

    return load(_DATA / "rts79-units.csv")


def rts79_load() -> tuple[Fraction, ...]:
    """The 8,736 hourly loads of that system, in MW.

    Returns
    -------
    The loads in the order of the hours, as exact fractions.

    Examples
    --------
    >>> import algrel as ar
    >>> max(ar.examples.rts79_load())
    Fraction(2850, 1)
    """
    from algrel.formats.asked import Asked
    from algrel.formats.tables.kinds import demands_in
    from algrel.formats.tables.sheets import sheets_of

    return tuple(demands_in(sheets_of(_DATA / "rts79-load.csv"), Asked()).meaning.value)

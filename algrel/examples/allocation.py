"""A classic problem of redundancy allocation. data/README.md credits it."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from algrel.analysis.design.options import Redundancy, redundancy
from algrel.formats.asked import Asked
from algrel.formats.tables.kinds import options_in
from algrel.formats.tables.sheets import sheets_of
from algrel.models.families import series
from algrel.systems.system import CoherentSystem

FYFFE_TABLE = Path(__file__).with_name("data") / "fyffe.csv"


def fyffe() -> CoherentSystem:
    """The 14 places in series of Fyffe, Hines and Lee (1968), to be filled from `fyffe_choices`.
    It carries no probabilities.

    Returns
    -------
    The system.

    Examples
    --------
    >>> import algrel as ar
    >>> len(ar.examples.fyffe().components)
    14
    """
    return series(*fyffe_choices())


def fyffe_choices(mixing: bool = True) -> dict[str, Redundancy]:
    """The units of Fyffe, Hines and Lee (1968), with a cost and a weight; at most 8 fit a place.

    The usual budgets, Nakagawa and Miyazaki's, are a cost of 130 and weights of 159 to 191.

    Parameters
    ----------
    mixing
        Whether a place may hold units of different kinds.

    Returns
    -------
    The choices, for `optimize`.

    Examples
    --------
    >>> import algrel as ar
    >>> budget = {"cost": 130, "weight": 191}
    >>> design = ar.optimize(ar.examples.fyffe(), ar.examples.fyffe_choices(), budget)
    >>> round(float(design.reliability), 6)
    0.986811
    """
    choices: dict[str, Any] = options_in(sheets_of(FYFFE_TABLE), Asked()).meaning.value
    return {place: redundancy(x.options, x.k, x.most, mixing) for place, x in choices.items()}

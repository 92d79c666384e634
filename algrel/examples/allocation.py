"""A classic problem of redundancy allocation. data/README.md credits it."""

from __future__ import annotations

import csv
from collections import defaultdict
from pathlib import Path

from algrel.analysis.design.options import Option, Redundancy, option, redundancy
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

    The usual budgets, which are Nakagawa and Miyazaki's, are a cost of 130 and weights of 159 to 191.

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
    >>> round(ar.optimize(ar.examples.fyffe(), ar.examples.fyffe_choices(), budget).reliability, 6)
    0.986811
    """
    units, most = defaultdict[str, list[Option]](list), {}
    for row in csv.DictReader(FYFFE_TABLE.read_text(encoding="utf-8").splitlines()):
        cost, weight, place = int(row["cost"]), int(row["weight"]), row["component"]
        units[place].append(
            option(float(row["reliability"]), row["option"], cost=cost, weight=weight)
        )
        most[place] = int(row["most"])
    return {place: redundancy(own, 1, most[place], mixing) for place, own in units.items()}

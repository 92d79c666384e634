"""Named systems. Each function's docstring gives its provenance.

>>> import algrel as ar
>>> ar.examples.get("double-bridge") == ar.examples.double_bridge()
True
"""

from __future__ import annotations

import inspect
from functools import partial
from typing import Any

from algrel.aliases import Nodes
from algrel.errors import InputError
from algrel.examples.allocation import fyffe, fyffe_choices
from algrel.examples.garr import garr_2008_fitted, garr_2009
from algrel.examples.literature import (
    binary_imaged_stand_in,
    bridge_flow,
    consecutive_stand_in,
    generalized_decreasing,
    generalized_increasing,
    generalized_non_identical,
    max_min_times,
    three_pipes,
)
from algrel.examples.power import rts79, rts79_load
from algrel.examples.textbook import (
    binary_series,
    bridge,
    common_cause,
    double_bridge,
    parallel_f,
    series_g,
)
from algrel.formats.origins import with_origin
from algrel.systems.system import CoherentSystem
from algrel.text import show, suggestion

_SYSTEMS: dict[str, Any] = {
    function.__name__.replace("_", "-"): function
    for function in (
        series_g,
        parallel_f,
        binary_series,
        bridge,
        double_bridge,
        garr_2008_fitted,
        garr_2009,
        max_min_times,
        bridge_flow,
        consecutive_stand_in,
        binary_imaged_stand_in,
        generalized_increasing,
        generalized_decreasing,
        generalized_non_identical,
        three_pipes,
        rts79,
        fyffe,
    )
}


def names() -> tuple[str, ...]:
    """List the examples that `get` and the command line's `example:NAME` know.

    Returns
    -------
    Their names.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.names()[:2]
    ('series-g', 'parallel-f')
    """
    return tuple(_SYSTEMS)


def _function(name: str) -> Any:
    if (key := str(name).replace("_", "-").lower()) not in _SYSTEMS:
        raise InputError(f"there is no example {show(name)}{suggestion(name, _SYSTEMS)}")
    return _SYSTEMS[key]


def get(name: str, **options: Nodes) -> CoherentSystem:
    """Make an example by its name.

    Parameters
    ----------
    name
        One of `names()`.
    **options
        For the GARR networks, `source`, `target` or `terminals`.

    Returns
    -------
    The system.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.get("garr-2008-fitted", source="TS1", target="NA").count_minimal_paths()
    223
    """
    function = _function(name)
    for option in options:
        if option not in inspect.signature(function).parameters:
            raise InputError(f"the option {option} does not apply to the example {name}")
    key = function.__name__.replace("_", "-")
    return with_origin(partial(function, **options), f"example:{key}", options, provenance(name))


def provenance(name: str) -> str:
    """Say what an example is, and where its data come from.

    Parameters
    ----------
    name
        One of `names()`.

    Returns
    -------
    A few sentences. They say so if the data are fitted, recalled or made up.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.provenance("bridge")
    'The five-link bridge from s to t, with the middle link a-b. A classic; no probabilities.'
    """
    first_paragraph = (inspect.getdoc(_function(name)) or "").partition("\n\n")[0]
    return " ".join(first_paragraph.split())


__all__ = [
    "binary_imaged_stand_in",
    "binary_series",
    "bridge",
    "bridge_flow",
    "common_cause",
    "consecutive_stand_in",
    "double_bridge",
    "fyffe",
    "fyffe_choices",
    "garr_2008_fitted",
    "garr_2009",
    "generalized_decreasing",
    "generalized_increasing",
    "generalized_non_identical",
    "get",
    "max_min_times",
    "names",
    "parallel_f",
    "provenance",
    "rts79",
    "rts79_load",
    "series_g",
    "three_pipes",
]

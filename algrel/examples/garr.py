"""GARR, the Italian research network. data/README.md credits the maps."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from algrel.aliases import Name, Nodes
from algrel.formats.asked import Asked
from algrel.formats.graphs.networks import network_of
from algrel.formats.tables.kinds import graph_in
from algrel.formats.tables.sheets import sheets_of
from algrel.systems.system import CoherentSystem


def _garr(name: str, source: Any, target: Any, terminals: Any) -> CoherentSystem:
    path = Path(__file__).with_name("data") / name
    topology = graph_in(sheets_of(path), Asked()).meaning.value
    if terminals is None:
        source, target = source or "TO", target or "CT"
    return network_of(topology, False, {"source": source, "target": target, "terminals": terminals})


def garr_2009(source: Name = None, target: Nodes = None, terminals: Nodes = None) -> CoherentSystem:
    """GARR in February 2009, by default from TO to CT. The map is the Internet Topology Zoo's
    (Knight et al., CC BY 4.0), through topohub; the link probabilities are made up.

    Parameters
    ----------
    source, target
        The nodes to connect, as for `network`.
    terminals
        The nodes that must all be connected, in place of a source and a target.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> round(ar.examples.garr_2009().reliability(0.9), 12)
    0.977985529292
    """
    return _garr("garr-2009.csv", source, target, terminals)


def garr_2008_fitted(
    source: Name = None, target: Nodes = None, terminals: Nodes = None
) -> CoherentSystem:
    """A fitted reconstruction of the paper's GARR 2008, by default from TO to CT. It is the 2009
    map, edited until Table 2 came out, and says nothing about the real network of 2008.

    Parameters
    ----------
    source, target
        The nodes to connect, as for `network`.
    terminals
        The nodes that must all be connected, in place of a source and a target.

    Returns
    -------
    The system, with its probabilities.

    Examples
    --------
    >>> import algrel as ar
    >>> round(float(ar.examples.garr_2008_fitted().reliability()), 6)
    0.994352
    """
    return _garr("garr-2008-fitted.csv", source, target, terminals)

"""`adequacy`, whose demands may be a table. `analysis/demand.py` has the computation."""

from __future__ import annotations

from os import PathLike
from typing import Any

from algrel.aliases import Demand, FilePath, Frame, Probabilities
from algrel.analysis.demand import Adequacy, Demands, adequacy_of, read_demands, supply_of
from algrel.formats.asked import Asked
from algrel.formats.files import located
from algrel.formats.loading import as_source, is_table
from algrel.formats.readings import accept
from algrel.formats.tables.kinds import demands_in
from algrel.formats.tables.sheets import Source, place_of, sheets_of
from algrel.probability.labelled import is_frame
from algrel.systems.system import CoherentSystem


def read_demand_table(source: Source, asked: Asked) -> object:
    with located(place_of(source)):
        return accept(demands_in(sheets_of(source), asked))


def demands_of(demand: Any) -> Demands:
    if is_frame(demand) and demand.shape[1] == 1:
        return read_demands(demand.iloc[:, 0])
    if is_frame(demand) or (isinstance(demand, str | PathLike) and is_table(demand)):
        return read_demands(read_demand_table(as_source(demand), Asked()))
    return read_demands(demand)


def adequacy(
    system: CoherentSystem, demand: Demand | FilePath | Frame, p: Probabilities | None = None
) -> Adequacy:
    """Find how likely a system is to fall short of a demand, and by how much on average.

    Parameters
    ----------
    system
        The system. A cut system counts as its `as_path_system()`.
    demand
        One number; a list of equally likely numbers, such as the hours of a load curve; a
        mapping from demands to their probabilities; or a table of either, as a file or a data
        frame. The demand is independent of the system.
    p
        The components' probabilities; by default, those that the system carries.

    Returns
    -------
    An `Adequacy`. Demands are read exactly, so its figures are of the same kind as `p`.

    Examples
    --------
    >>> import algrel as ar
    >>> units = ar.total(ar.component("a", values=(0, 100)), ar.component("b", values=(0, 50)))
    >>> found = ar.adequacy(units, {60: 0.5, 120: 0.5}, "0.9")
    >>> found.loss_probability, found.shortfall
    (Fraction(29, 200), Fraction(27, 5))

    References
    ----------
    Billinton and Allan (1996), *Reliability Evaluation of Power Systems*.
    """
    demands = demands_of(demand)
    return adequacy_of(supply_of(system, p), demands)

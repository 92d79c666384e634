"""A system's structure, drawn: as blocks, as a fault tree, and as its pivot diagram."""

from __future__ import annotations

from collections.abc import Sequence

from algrel import text
from algrel.algebra.ideal import MonomialIdeal, raw_ideal
from algrel.display.plot import style
from algrel.display.plot.pivots import pivot_diagram
from algrel.display.plot.style import Axes
from algrel.errors import InputError
from algrel.pictures import fault_trees
from algrel.pictures.blocks import block_diagram
from algrel.pictures.drawing import Drawing
from algrel.systems.logic import logic_of
from algrel.systems.system import CoherentSystem, raw_system


def blocks(system: CoherentSystem, ax: Axes | None = None, level: int | None = None) -> Axes:
    """Draw the reliability block diagram: the system works when working blocks join its ends.

    Series, parallel and k-out-of-n parts are drawn as they were stated, and the gates of a fault
    tree become blocks. Any other system is drawn as its minimal paths in parallel. A long series
    goes on in further rows. More than 6,000 blocks are refused.

    Parameters
    ----------
    system
        The system to draw.
    ax
        The axes to draw on. By default there is a new figure of the right size.
    level
        The level to draw, if the system has several.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> ax = ar.plot.blocks(ar.series("tank", ar.parallel("pump", "spare")))
    >>> [label.get_text() for label in ax.texts]
    ['tank', 'pump', 'spare']
    """
    return shown([block_diagram(logic_of(raw_system(system), "paths", level))], ax)


def fault_tree(system: CoherentSystem, ax: Axes | None = None, level: int | None = None) -> Axes:
    """Draw the fault tree, whose top event is the failure of the system.

    Gates are drawn as they were stated, and blocks become gates. Any other system is drawn as an
    OR of its minimal cuts. A gate that is used twice is drawn once, and a triangle stands for it
    elsewhere. A large tree is split into sheets by such triangles, up to 6,000 inputs.

    Parameters
    ----------
    system
        The system to draw.
    ax
        The axes to draw on. By default there is a new figure of the right size.
    level
        The level to draw, if the system has several.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> ax = ar.plot.fault_tree(ar.or_gate("valve", ar.and_gate("pump", "spare")))
    >>> [label.get_text() for label in ax.texts]
    ['valve', 'pump', 'spare', 'AND', 'OR', 'system fails']
    """
    return shown(fault_trees.fault_tree(logic_of(raw_system(system), "cuts", level)), ax)


def diagram(
    system_or_ideal: CoherentSystem | MonomialIdeal,
    level: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the pivot diagram, from which algrel computes probabilities and numerators.

    Each node is an ideal, and each row pivots on one variable. A branch leads to the ideal that is
    left when that variable's state is known. A state is in the ideal when its branches end at 1.
    The nodes show their generators if there is room. More than 60 nodes are refused.

    Parameters
    ----------
    system_or_ideal
        An ideal, or a system, which stands for its `ideal(level)`.
    level
        The level to draw, if the system has several.
    ax
        The axes to draw on. By default there is a new figure of the right size.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> ax = ar.plot.diagram(ar.series("a", "b"))
    >>> [label.get_text() for label in ax.texts][:4]
    ['a*b', 'b', '0', '1']
    """
    style.expect(system_or_ideal, CoherentSystem | MonomialIdeal, "a system or an ideal")
    if isinstance(system_or_ideal, CoherentSystem):
        return shown([pivot_diagram(raw_ideal(system_or_ideal.ideal(level)))], ax)
    if level is not None:
        raise InputError(f"an ideal has no levels, so level={text.show(level)} does not apply")
    return shown([pivot_diagram(raw_ideal(system_or_ideal))], ax)


def shown(sheets: Sequence[Drawing], ax: Axes | None) -> Axes:
    style.pyplot()
    from algrel.display.plot.canvas import painted

    return painted(sheets, ax)

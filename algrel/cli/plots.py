"""The command `plot`."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from algrel import text
from algrel.analysis.importance import importance
from algrel.cli.printer import Printer
from algrel.cli.results import level_asked, table_for
from algrel.display import plot
from algrel.display.page.clock import LeftOutError
from algrel.display.page.subject import Subject
from algrel.display.page.times import times_of
from algrel.display.plot import style
from algrel.display.plot.structures import shown
from algrel.errors import InputError
from algrel.formats.files import located, write_bytes
from algrel.formats.saving import check_suffix
from algrel.pictures.blocks import block_diagram
from algrel.pictures.drawing import Drawing, side_by_side
from algrel.pictures.fault_trees import fault_tree
from algrel.pictures.svg import svg
from algrel.systems.logic import logic_of
from algrel.systems.portraits import portrait
from algrel.systems.system import CoherentSystem, raw_system

_SUFFIXES = (".svg", ".png", ".pdf")
_DOTS, _MOST_PIXELS = 150, 50_000_000  # to the inch; in all


def _over_time(subject: Subject) -> Drawing:
    if not subject.system.laws:
        raise InputError("no component has a rate or a law: give them with -p")
    try:
        return times_of(subject).chart
    except LeftOutError as error:
        raise InputError(str(error)) from None


# These need matplotlib only to become pixels or PDF.
_DRAWN: dict[str, Callable[[Any, int], list[Drawing]]] = {
    "system": lambda raw, level: portrait(raw, level, Subject(raw, level).figures).sheets,
    "time": lambda raw, level: [_over_time(Subject(raw, level))],
    "fault-tree": lambda raw, level: fault_tree(logic_of(raw, "cuts", level)),
    "blocks": lambda raw, level: [block_diagram(logic_of(raw, "paths", level))],
}


def _importance(system: CoherentSystem, level: int) -> Any:
    return importance(system, table_for(raw_system(system), exact=False), "criticality", level)


def _first_cut(system: CoherentSystem, level: int) -> Any:
    p = system.probabilities or None
    return next(iter(system.cut_sets(level=level, p=p, limit=1)), None)


def _bounds(system: CoherentSystem, level: int) -> Any:
    table = table_for(raw_system(system), exact=True)
    side = "paths" if raw_system(system).probability(table, level, "paths") < 0.5 else "cuts"
    return system.unreliability_bounds(table, level, side=side)


_PLOTTED: dict[str, Callable[[CoherentSystem, int], Any]] = {
    "network": lambda system, _: plot.network(system),
    "network-cut": lambda system, j: plot.network(system, cut=_first_cut(system, j)),
    "network-importance": lambda system, j: plot.network(system, importance=_importance(system, j)),
    "importance": lambda system, j: plot.importance(_importance(system, j), "criticality"),
    "against-p": lambda system, j: plot.reliability(system, level=j),
    "distribution": lambda system, _: plot.adequacy(system),
    "bounds": lambda system, j: plot.bounds(_bounds(system, j)),
    "diagram": plot.diagram,
    "staircase": plot.staircase,
    "tree": lambda system, j: plot.tree(system.ideal(j)),
}


def write_plot(
    system: CoherentSystem,
    out: Printer,
    output: str,
    show: str,
    level: int | None,
    demand: str | None,
) -> None:
    raw, path = raw_system(system), Path(output)
    check_suffix(path, "a picture", _SUFFIXES)
    suffix = path.suffix.lower()
    has_no_levels = show in ("network", "distribution") or (show == "system" and raw.graph)
    level = 1 if has_no_levels and level is None else level_asked(system, level, demand)
    sheets = _DRAWN[show](raw, level) if show in _DRAWN else None
    if sheets and suffix == ".svg":
        data = svg(side_by_side(sheets)).encode()
    else:
        data = _rendered(shown(sheets, None) if sheets else _PLOTTED[show](system, level), suffix)
    with located(path):
        write_bytes(path, data)
    out.data["written"] = output
    out.line(f"wrote {text.printable(output)}")


def _rendered(ax: Any, suffix: str) -> bytes:
    file, (width, height) = io.BytesIO(), ax.figure.get_size_inches()
    dots = min(_DOTS, (_MOST_PIXELS / (width * height)) ** 0.5)
    ax.figure.savefig(file, format=suffix[1:], dpi=dots)
    style.pyplot().close(ax.figure)
    return file.getvalue()

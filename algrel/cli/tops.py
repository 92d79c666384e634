"""A command on a fault tree with several top gates, once for each."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import click

from algrel.cli.inputs import read_model, with_typed
from algrel.cli.printer import Printer
from algrel.cli.statuses import status_of
from algrel.errors import AlgrelError
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import printable


def for_each_top(
    run: Callable[[CoherentSystem], int | None],
    out: Printer,
    model: str,
    options: Mapping[str, Any],
    tops: Sequence[str],
) -> int:
    """A gate that is refused does not hide the others. The status is the worst of them."""
    systems: dict[str, CoherentSystem | AlgrelError] = {}
    for top in tops:
        try:
            systems[top] = read_model(model, **{**options, "top": top, "p": ()})
        except AlgrelError as error:
            systems[top] = error
    names = {
        top: raw_system(x).components.by_text
        for top, x in systems.items()
        if isinstance(x, CoherentSystem)
    }
    anywhere = {name for labels in names.values() for name in labels}
    results, status = list[dict[str, Any]](), 0
    for top, system in systems.items():
        out.line(("\n" if results else "") + f"# top gate {printable(top)}")
        out.data = {}
        try:
            if isinstance(system, AlgrelError):
                raise system
            elsewhere = anywhere - names[top].keys()
            typed = [x for x in options["p"] if x.rpartition("=")[0] not in elsewhere]
            out.options = {"top": top, "p": typed}
            status = max(status, run(with_typed(system, typed, options["columns"])) or 0)
        except AlgrelError as error:
            click.echo(f"error: {printable(top)}: {error}", err=True)
            out.line("refused")
            out.data = {"error": str(error)}
            status = max(status, status_of(error))
        results.append({"top": top} | out.data)
    out.data = {"tops": results}
    return status

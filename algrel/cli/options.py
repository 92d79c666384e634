"""The options that commands share, and the frame that every command runs in."""

import functools
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

import click

from algrel.cli.help import InGroups
from algrel.cli.statuses import CLAIM_FAILED, INTERRUPTED, PAST_A_LIMIT, PIPE_CLOSED, status_of
from algrel.errors import AlgrelError, AlgrelWarning
from algrel.limits import Budgets, limits

Command = Callable[..., Any]

_CLAIMS = ("claim", "claim_paths", "claim_cuts")
_MODEL = [
    click.argument("model"),
    click.option(
        "-p",
        "--probability",
        "p",
        multiple=True,
        metavar="P",
        help="For all components: 0.9, 9/10, a symbol, tails 0.9:0.5, failing:0.01, "
        "working:0.99 or pmf:0.1:0.9; or a law, as rate:0.001, mttf:1000, weibull:1500:1.4 or "
        "repairable:0.001:0.05. "
        "For one: NAME=P. Or a table: FILE.csv. May be repeated. "
        "In a fault tree or other cut system, a bare value is a probability of failure.",
    ),
    click.option("--source", metavar="NODE", help="The source in a graph."),
    click.option(
        "--target", multiple=True, metavar="NODE", help="The target; repeat it for several."
    ),
    click.option(
        "--terminals", multiple=True, metavar="A,B,...", help="Nodes to connect, or 'all'."
    ),
    click.option("--any-target", is_flag=True, help="Reaching one of the targets is enough."),
    click.option("--failing-nodes", multiple=True, metavar="A,B,...", help="Or 'all', or 'inner'."),
    click.option("--perfect-links", is_flag=True, help="Only nodes fail."),
    click.option("--max-hops", type=int, metavar="N", help="The most links that a path may have."),
    click.option("--directed", is_flag=True, help="An edge list's links run one way."),
    click.option("--undirected", is_flag=True, help="Links run both ways, whatever the file says."),
    click.option("--merge-links", is_flag=True, help="A link that is listed twice is one link."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="MEANING=COLUMN",
        help="What a heading or a column's number holds, as in source=von or reliability=3.",
    ),
    click.option(
        "--layout",
        metavar="NAME",
        help="Of a graph's table: links, counted, matrix, neighbours or adjacency-list.",
    ),
    click.option("--first-node", type=int, metavar="0|1", help="Of a matrix without labels."),
    click.option("--node-names", metavar="ATTRIBUTE", help="What names a graph's nodes, or 'id'."),
    click.option("--ideal", metavar="NAME", help="Which of a script's ideals to read."),
    click.option(
        "--flow", is_flag=True, help="Read a graph as a flow network, with its capacities."
    ),
    click.option("--sheet", metavar="NAME", help="The sheet of an xlsx file."),
    click.option("--probability-sheet", metavar="NAME", help="The sheet with the probabilities."),
    click.option(
        "--holds",
        type=click.Choice(
            ["cuts", "paths", "units", "states", "demands", "probabilities", "options"]
        ),
        help="What each row of a table holds.",
    ),
    click.option("--lines", metavar="3-20", help="The lines of a table that hold its data."),
    click.option("--join", metavar="TEXT", help="What parts the names in a set, or 'none'."),
    click.option("--top", metavar="GATE", help="The top gate of a fault tree; by default each."),
    click.option("--phase", metavar="ALIGNMENT.PHASE", help="Of an Open-PSA model."),
    click.option(
        "--no-common-causes",
        is_flag=True,
        help="Members of common-cause groups fail independently.",
    ),
    click.option(
        "--histograms",
        type=click.Choice(["weights", "values"]),
        help="What the bins of an Open-PSA histogram give; by default weights, as in SCRAM.",
    ),
    click.option("--mission-time", metavar="T", help="At which rates give probabilities."),
    click.option(
        "--with", "more", multiple=True, metavar="FILE", help="A further file of a fault tree."
    ),
    click.option(
        "--kind", type=click.Choice(["G", "F"]), help="An ideal holds paths (G) or cuts (F)."
    ),
]
_BUDGETS = [
    click.option(
        f"--max-{name.replace('_', '-')}",
        type=click.IntRange(min=0),
        metavar="N",
        help=f"Budget; by default {default:,}.",
    )
    for name, default in Budgets()._asdict().items()
]

level = click.option("--level", type=int, help="The system's level.")
exact = click.option("--exact", is_flag=True, help="Give exact fractions too, of any length.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
side = click.option(
    "--side",
    type=click.Choice(["auto", "paths", "cuts"]),
    default="auto",
    help="The ideal to resolve; auto takes the one with fewer generators.",
)
resolution = click.option(
    "--resolution",
    default="mayer-vietoris",
    show_default=True,
    help="Or taylor, scarf, lyubeznik, minimal, splitting.",
)


def limit(default: int) -> Callable[[Command], Command]:
    return click.option(
        "--limit",
        type=click.IntRange(min=0),
        default=default,
        show_default=True,
        metavar="N",
        help="List at most so many; 0 lists all.",
    )


def on_a_model(command: Command) -> Command:
    """Give a command the model's options, and call it with the system and a `Printer`."""
    return on_a_file(functools.wraps(command)(functools.partial(_run, command)))


def on_a_file(command: Command) -> Command:
    """Give a command the model's options, and call it with the file, those, and a `Printer`."""

    @functools.wraps(command)
    def run(model: str, as_json: bool, **given: Any) -> None:
        from algrel.cli.inputs import MODEL_OPTIONS
        from algrel.cli.printer import Printer
        from algrel.display.progress import progress

        budgets = {name: given.pop(f"max_{name}") for name in Budgets._fields}
        options = {name: given.pop(name) for name in MODEL_OPTIONS}
        printer = Printer(as_json)
        with (
            limits(**{k: v for k, v in budgets.items() if v is not None}),
            progress() if sys.stderr.isatty() else nullcontext(),
            _notes(printer.notes),
            _readings(),
        ):
            status = command(model, options, printer, **given)
        printer.flush()
        if status:
            raise SystemExit(status)

    for option in reversed([as_json, *_MODEL, *_BUDGETS]):
        option(run)
    return run


def _run(command: Command, model: str, options: dict[str, Any], printer: Any, **given: Any) -> Any:
    from algrel.cli.inputs import read_model
    from algrel.cli.tops import for_each_top
    from algrel.formats.fault_trees.open_psa import SeveralTopsError

    if (report := given.pop("claim_report", None)) is not None:
        from algrel.cli.audit import print_audit

        if any(given[claim] is not None for claim in _CLAIMS):
            raise click.UsageError("give one claim: a report has its own")
        return (
            0 if print_audit(model, options, printer, report, given["tolerance"]) else CLAIM_FAILED
        )
    try:
        system = read_model(model, **options)
    except SeveralTopsError as error:
        # A claim, a file or a script is about one gate.
        if (
            any(given.get(x) is not None for x in (*_CLAIMS, "output"))
            or given.get("syntax", "text") != "text"
            or given.get("latex")
        ):
            raise
        return for_each_top(
            lambda x: command(x, printer, **given), printer, model, options, error.tops
        )
    return command(system, printer, **given)


@contextmanager
def _notes(notes: list[str]) -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AlgrelWarning)
        try:
            yield
        finally:
            notes += dict.fromkeys(str(w.message) for w in caught if w.category is AlgrelWarning)
            for message in notes:
                click.echo(f"note: {message}", err=True)


@contextmanager
def _readings() -> Iterator[None]:
    """Say in a line what was read from each table."""
    from algrel.formats.readings import in_one_line, recording

    with recording() as fits:
        try:
            yield
        finally:
            for line in dict.fromkeys(map(in_one_line, fits)):
                click.echo(f"read: {line}", err=True)


class Commands(click.Group):
    """Turns every expected ending into a message and an exit status."""

    command_class = InGroups

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except AlgrelError as error:
            click.echo(f"error: {error}", err=True)
            raise SystemExit(status_of(error)) from None
        except MemoryError:
            click.echo("error: out of memory; lower the budgets to stop sooner", err=True)
            raise SystemExit(PAST_A_LIMIT) from None
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            raise SystemExit(INTERRUPTED) from None
        except BrokenPipeError:
            with suppress(OSError):  # or Python would complain again when it flushes at exit
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise SystemExit(PIPE_CLOSED) from None

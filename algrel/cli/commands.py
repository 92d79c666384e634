"""The commands, their own options and their help."""

from importlib import import_module
from typing import Any

import click

from algrel import __version__
from algrel.cli import options
from algrel.cli.statuses import CLAIM_FAILED

_unreliability = click.option("--unreliability", is_flag=True, help="Of the unreliability instead.")
_demand = click.option("--demand", metavar="X", help="The amount to deliver, in place of --level.")
_latex = click.option("--latex", is_flag=True, help="Print LaTeX.")
_count = click.option("--count", "only_count", is_flag=True, help="Only count them.")
_max_size = click.option(
    "--max-size",
    type=click.IntRange(min=0),
    metavar="K",
    help="Only those with at most K components. This needs no diagram.",
)
_cutoff = click.option("--cutoff", metavar="P", help="Only those with at least this probability.")
_sort = click.option(
    "--sort",
    type=click.Choice(["size", "probability"]),
    help="The smallest come first, or with -p or --cutoff the likeliest. JSON is sorted only if "
    "you ask.",
)


def _results() -> Any:
    return import_module("algrel.cli.results")


def _print_sets(side: str, *context: Any, **given: Any) -> None:
    from algrel.cli.sets import print_sets

    system, out = context
    print_sets(system, out, side, bool(click.get_current_context().params["p"]), **given)


@click.group(
    cls=options.Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="algrel")
def main() -> None:
    """Exact reliability of multi-state coherent systems, through monomial ideals.

    MODEL is example:NAME or a file: a model (.toml, .json), an edge list or a matrix (.csv, .tsv,
    .txt, .edgelist, .edges, .dat, .xlsx), a table of cut sets, path sets or units (the same), a
    graph (.graphml, .gml, .json), a fault tree (.xml, .dft) or an ideal (.mat, .m2, .sing).
    `algrel read MODEL` shows how a file is understood.

    \b
    Examples:
      algrel report example:garr-2009
      algrel reliability links.csv --source A --target B --exact
      algrel verify example:bridge -p 0.9 --claim 0.97848

    Exit status: 0; 1 for a claim that fails; 2 for bad input; 3 for a limit.
    """


@main.command()
@click.option("--level", type=int, hidden=True, expose_value=False)  # as other commands do
@options.on_a_file
def read(*context: Any) -> None:
    """How a file is understood: its receipt.

    For a table, that is the role of each column, the first few sets, links or units, and all that
    is set aside, with the reason. Tables of demands, probabilities and options can be read too.

    \b
    Example:
      algrel read example:garr-2009
    """
    import_module("algrel.cli.receipts").print_receipt(*context)


@main.command()
@options.level
@_demand
@click.option("-o", "--output", metavar="FILE.html", help="Write the whole report, as a live page.")
@options.on_a_model
def report(
    system: Any, out: Any, level: int | None, demand: str | None, output: str | None
) -> None:
    """The main facts, on one screen; or a page to hand on.

    They are the value, the smallest cuts, the most important components, the first bounds, and
    the size of the algebra. Parts that would take long are named as left out; a budget flag
    brings them in. The page opens in any browser, with no network, and can be played with.

    \b
    Examples:
      algrel report example:garr-2009 -p 0.9
      algrel report example:bridge -p 0.9 -o bridge.html
    """
    from algrel.cli.report import print_report, write_page

    level = level if demand is None else _results().level_asked(system, level, demand)
    if output is None:
        print_report(system, out, level)
    else:
        write_page(system, out, level, output)


_PICTURES = """system fault-tree blocks network network-cut network-importance importance
against-p time distribution bounds diagram staircase tree"""


@main.command()
@click.option("-o", "--output", required=True, metavar="FILE", help="An .svg, .png or .pdf file.")
@click.option(
    "--show",
    type=click.Choice(_PICTURES.split()),
    default="system",
    metavar="PICTURE",
    help=f"One of {', '.join(_PICTURES.split())}. The first is the default.",
)
@options.level
@_demand
@options.on_a_model
def plot(*context: Any, **given: Any) -> None:
    """Draw the system, or a chart of it.

    By default that is its fault tree, its network or its block diagram. Those need no matplotlib
    as .svg; all else does.

    \b
    Example:
      algrel plot example:garr-2009 -o garr.svg
    """
    import_module("algrel.cli.plots").write_plot(*context, **given)


@main.command()
@options.level
@options.exact
@click.option("--method", default="auto", help="A route: diagram, mayer-vietoris or numerator.")
@click.option("--verbose", is_flag=True, help="Say which route was taken.")
@click.option("--parts", is_flag=True, help="Give the value of each named gate or block too.")
@click.option(
    "--digits",
    type=click.IntRange(0, 1000),
    metavar="D",
    help="Give proved bounds with so many digits, for a system that is too large to solve.",
)
@click.option(
    "--seconds",
    type=click.FloatRange(min=0, min_open=True),
    metavar="S",
    help="The time that bounds may take; by default 60.",
)
@options.on_a_model
def reliability(
    *context: Any, method: str, parts: bool, digits: int | None, seconds: float | None, **given: Any
) -> int:
    """Reliability and unreliability, at each level.

    \b
    Examples:
      algrel reliability example:series-g --exact
      algrel reliability example:bridge -p p -p a-b=1/2
      algrel reliability example:garr-2009 --digits 6
    """
    printing = import_module("algrel.cli.reliability")
    if digits is None and seconds is None:
        return int(printing.reliability(*context, method=method, parts=parts, **given))
    if method != "auto" or parts:
        flag = "--parts" if parts else "--method"
        raise click.UsageError(f"{flag} is for exact values, and --digits for bounds: give one")
    wanted = {"digits": 6 if digits is None else digits, "seconds": seconds or 60}
    printing.enclosed(*context, **wanted, **given)
    return 0


@main.command()
@click.option("--demand", metavar="X|FILE", help="A number, or a table of demands.")
@click.option("--demand-column", metavar="NAME", help="The heading or number of their column.")
@click.option("--demand-sheet", metavar="NAME", help="Their sheet, in a workbook.")
@click.option("--demand-weights", metavar="NAME", help="The column that weighs them, or 'none'.")
@click.option("--demand-lines", metavar="3-20", help="The lines that hold them.")
@options.exact
@options.on_a_model
def adequacy(*context: Any, **given: Any) -> None:
    """Expected performance, and the loss against a demand.

    \b
    Examples:
      algrel adequacy example:rts79 --demand 2850
      algrel adequacy example:rts79 --demand example:rts79
    """
    import_module("algrel.cli.performance").adequacy(*context, **given)


@main.command()
@options.level
@_demand
@click.option("--time", metavar="T", help="At this time, and not in the long run.")
@options.exact
@options.on_a_model
def availability(*context: Any, **given: Any) -> None:
    """Availability, failure frequency, and mean up and down times.

    \b
    Example:
      algrel availability example:bridge -p repairable:0.001:0.05
    """
    import_module("algrel.cli.performance").availability(*context, **given)


@main.command()
@options.level
@_demand
@click.option(
    "--time", "times", multiple=True, metavar="T", help="A time, or a symbol. May be repeated."
)
@click.option("--falls-to", multiple=True, metavar="R", help="Find when the reliability is R.")
@options.exact
@options.on_a_model
def lifetime(*context: Any, **given: Any) -> None:
    """The mean time to failure, and the reliability and hazard over time.

    If components are repaired, these are about the system's first failure. Times are in hours if
    the rates name their units, and otherwise in the rates' own unit.

    \b
    Examples:
      algrel lifetime example:bridge -p rate:0.001 --time 100 --falls-to 0.9
      algrel lifetime example:bridge -p rate:a
    """
    import_module("algrel.cli.lifetime").lifetime(*context, **given)


@main.command()
@click.option("--options", "table", required=True, metavar="TABLE", help="A row for each option.")
@click.option("--budget", multiple=True, metavar="RESOURCE=X", help="A limit. May be repeated.")
@click.option("--reach", metavar="R", help="Find the cheapest design with this reliability.")
@click.option("--minimize", metavar="RESOURCE", help="What --reach saves, if there are several.")
@click.option("--tradeoff", "traded", metavar="RESOURCE", help="List what more of it would buy.")
@click.option("--level", multiple=True, metavar="J", help="The level; or several, as J=WEIGHT.")
@click.option(
    "--seconds",
    type=click.FloatRange(min=0, min_open=True),
    default=60,
    metavar="S",
    help="Then give the best so far, with its bound; by default 60.",
)
@click.option("--no-mixing", is_flag=True, help="The units in one place must be of one kind.")
@click.option("--option-column", multiple=True, metavar="MEANING=COLUMN", help="As --column.")
@click.option("--option-sheet", metavar="NAME", help="The table's sheet, in a workbook.")
@click.option("--option-lines", metavar="3-20", help="The lines that hold the options.")
@options.exact
@options.on_a_model
def optimize(*context: Any, **given: Any) -> None:
    """The best design within a budget, proved.

    TABLE has the columns component, option, reliability (or failure probability), and one for each
    resource. A component with a number under `most` may hold so many units in parallel.

    \b
    Example:
      algrel optimize example:fyffe --options example:fyffe --budget cost=130 --budget weight=191
    """
    import_module("algrel.cli.designs").print_design(*context, **given)


@main.command()
@options.level
@click.option(
    "--form",
    type=click.Choice(["p", "q", "working-sets", "full", "numerator"]),
    default="p",
    help="The reliability R(p), the unreliability U(q) or counts by size, for identical "
    "components; R with a symbol for each probability; or the Hilbert numerator.",
)
@click.option(
    "--order",
    type=click.IntRange(min=0),
    metavar="K",
    help="Only the first terms of the unreliability, through q^K. This needs no diagram.",
)
@_latex
@options.on_a_model
def polynomial(*context: Any, form: str, order: int | None, **given: Any) -> None:
    """The reliability polynomial, or the Hilbert numerator.

    \b
    Examples:
      algrel polynomial example:double-bridge --form q
      algrel polynomial example:garr-2009 --order 4
    """
    source = click.get_current_context().get_parameter_source("form")
    if order is None:
        _results().polynomial(*context, form=form, **given)
    elif form != "q" and source is not click.core.ParameterSource.DEFAULT:
        raise click.UsageError(f"--order is for the unreliability, and not for --form {form}")
    else:
        _results().expansion(*context, order=order, **given)


@main.command()
@options.level
@click.option(
    "--format",
    "syntax",
    default="text",
    type=click.Choice(["text", "latex", "python", "c"]),
    help="latex is a whole document; python and c define a function.",
)
@_unreliability
@options.on_a_model
def formula(*context: Any, **given: Any) -> None:
    """The reliability as a short formula, or as code.

    Each probability is a symbol, unless -p gives it.

    \b
    Examples:
      algrel formula example:bridge
      algrel formula example:garr-2009 --unreliability --format c
    """
    _results().formula(*context, click.get_current_context().params, **given)


@main.command()
@options.level
@options.resolution
@options.side
@click.option("--order", type=click.IntRange(min=1), help="Compute nothing deeper than this.")
@_unreliability
@options.exact
@options.on_a_model
def bounds(*context: Any, **given: Any) -> None:
    """Truncation bounds from a resolution.

    \b
    Example:
      algrel bounds example:double-bridge -p 0.9 --side cuts --resolution scarf
    """
    _results().bounds(*context, **given)


@main.command()
@options.level
@options.limit(50)
@_count
@_max_size
@_cutoff
@_sort
@options.on_a_model
def paths(*context: Any, **given: Any) -> None:
    """Count and list the minimal paths.

    \b
    Example:
      algrel paths example:garr-2009 --limit 5
    """
    _print_sets("paths", *context, **given)


@main.command()
@options.level
@options.limit(50)
@_count
@_max_size
@_cutoff
@_sort
@options.on_a_model
def cuts(*context: Any, **given: Any) -> None:
    """Count and list the minimal cuts.

    \b
    Example:
      algrel cuts example:bridge-flow --level 3
    """
    _print_sets("cuts", *context, **given)


@main.command()
@options.level
@click.option("--dual", is_flag=True, help="The Alexander dual instead.")
@click.option(
    "--format",
    "syntax",
    default="text",
    help="Those for other tools are never cut short.",
    type=click.Choice(["text", "4ti2", "macaulay2", "singular", "cocoa"]),
)
@click.option("--betti", is_flag=True, help="Add the table of Betti numbers.")
@options.limit(50)
@options.on_a_model
def ideal(*context: Any, **given: Any) -> None:
    """The ideal of a level, for reading or for an algebra tool.

    \b
    Example:
      algrel ideal example:double-bridge --dual --betti
    """
    _results().ideal(*context, **given)


@main.command()
@options.level
@click.option(
    "--measure",
    default="birnbaum",
    show_default=True,
    help="Or structural, criticality, fussell-vesely, risk-achievement, risk-reduction, "
    "diagnostic.",
)
@options.exact
@options.limit(20)
@options.on_a_model
def importance(*context: Any, **given: Any) -> None:
    """The components, the most important first.

    \b
    Example:
      algrel importance example:garr-2009 --measure criticality
    """
    _results().importance(*context, **given)


@main.command()
@options.level
@click.option("--claim", metavar="VALUE", help="A fraction, a printed decimal or a polynomial.")
@click.option(
    "--claim-paths",
    metavar="FILE",
    help="A list as `algrel paths` prints it, a table of sets, or a .mat file.",
)
@click.option("--claim-cuts", metavar="FILE", help="The same for cuts.")
@click.option("--claim-report", metavar="FILE", help="An Open-PSA report, such as SCRAM's.")
@click.option("--tolerance", metavar="REL", help="The relative error that a number may have.")
@_unreliability
@options.on_a_model
def verify(
    *context: Any, claim: str | None, claim_paths: str | None, claim_cuts: str | None, **given: Any
) -> int:
    """Compute exactly by independent routes, and judge a claim.

    \b
    Examples:
      algrel verify example:garr-2009 -p 0.9 --claim 0.977985529292
      algrel verify example:bridge -p p --claim "2*p^2 + 2*p^3 - 5*p^4 + 2*p^5"
      algrel verify example:bridge -p 0.9 --claim 0.978 --tolerance 1e-3
    """
    from algrel.cli.inputs import read_claim

    ok = _results().verify(*context, claim=read_claim(claim, claim_paths, claim_cuts), **given)
    return 0 if ok else CLAIM_FAILED


@main.command()
@options.level
@options.resolution
@options.side
@_latex
@options.on_a_model
def explain(*context: Any, **given: Any) -> None:
    """The worked derivation, as text or a LaTeX document.

    \b
    Example:
      algrel explain example:double-bridge -p 0.9
    """
    _results().explain(*context, **given)


@main.command()
@options.level
@options.on_a_model
@click.argument("output")
def convert(*context: Any, **given: Any) -> None:
    """Write the model in another format, chosen by OUTPUT's suffix.

    A whole model is .toml or .json; its ideal .mat, .m2, .sing or .cocoa5; its links .csv, .tsv
    or .dot; its fault tree .xml or .dft.

    \b
    Example:
      algrel convert example:garr-2009 garr.toml
    """
    _results().convert(*context, **given)


@main.command()
@options.as_json
def examples(as_json: bool) -> None:
    """The built-in systems, and where they come from.

    \b
    Example:
      algrel examples
    """
    from algrel.cli.printer import Printer

    printer = Printer(as_json)
    _results().list_examples(printer)
    printer.flush()

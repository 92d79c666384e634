"""The commands `paths` and `cuts`."""

from fractions import Fraction
from typing import Any, NamedTuple

from algrel import text
from algrel.algebra.vectors import as_tuples
from algrel.attempts import attempt
from algrel.cli.printer import Printer, count_for_json, for_json, readable
from algrel.cli.results import check_probabilities, counted, levels_of
from algrel.diagram.sets.small_sets import SmallSets
from algrel.display.members import members_text
from algrel.limits import check_listing
from algrel.probability.tables import Rows
from algrel.probability.values import Kind, as_fraction
from algrel.systems.model import read_amount
from algrel.systems.named_sets import MinimalSets, chance_of
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system

_MOST_COUNTED = 10_000  # sets that pass a cutoff, which must be listed to be counted


class Choice(NamedTuple):
    limit: int
    only_count: bool
    max_size: int | None
    cutoff: str | None
    sort: str | None


def print_sets(
    system: CoherentSystem, out: Printer, side: str, typed_p: bool, level: int | None, **flags: Any
) -> None:
    raw, choice = raw_system(system), Choice(**flags)
    numeric = len(raw.rows) == len(raw.names) and all(
        x.kind != Kind.SYMPY for x in raw.rows.values()
    )
    if choice.sort == "probability" or choice.cutoff is not None:
        check_probabilities(raw)
        numeric = True
    if choice.sort is None and (
        choice.cutoff is not None or (typed_p and numeric and not out.as_json)
    ):
        choice = choice._replace(sort="probability")
    out.data = {"components": [*map(text.label, raw.names)], "levels": []}
    for j in levels_of(raw, level):
        sets = MinimalSets(raw, side, j, choice.max_size)
        tails = sets.tails(None) if numeric else None
        _print_level(raw, out, side, j, sets, tails, choice)


def _chosen(sets: MinimalSets, tails: Rows | None, choice: Choice) -> tuple[int | None, SmallSets]:
    """How many pass the cutoff, or None if they are too many to count; and those to show."""
    most = 0 if choice.only_count else choice.limit or None
    if choice.cutoff is None or read_amount(choice.cutoff, "the cutoff") == 0:
        ranking = tails if choice.sort == "probability" else None
        return sets.count, [] if choice.only_count else sets.first(ranking, None, most)
    enough = max(most + 1, _MOST_COUNTED) if most and choice.sort != "size" else None
    likely = sets.first(tails, choice.cutoff, enough)
    shown = (sorted(likely, key=len) if choice.sort == "size" else likely)[:most]
    return None if len(likely) == enough else len(likely), shown


def _print_level(
    system: RawSystem,
    out: Printer,
    side: str,
    level: int,
    sets: MinimalSets,
    tails: Rows | None,
    choice: Choice,
) -> None:
    data: dict[str, Any] = {"level": level}
    out.data["levels"].append(data)
    if out.as_json and choice.sort is None and choice.max_size is None:
        data["count"] = count_for_json(system.count(side, level))
        rows = None if choice.only_count else system.vectors(side, level, choice.limit or None)
        data[side] = () if rows is None else as_tuples(rows)
        data |= _sizes_for_json(attempt(sets.sizes))
        return
    total, shown = _chosen(sets, tails, choice)
    chances = [] if tails is None else [as_fraction(chance_of(x, tails)) for x in shown]
    whole = sets.total(tails) if tails and chances else 0
    share = min(sum(map(float, chances)) / whole, 1.0) if 0 < whole < float("inf") else None
    sizes = attempt(sets.sizes)
    data |= {"count": total and count_for_json(total)} | _sizes_for_json(sizes)
    if out.as_json:
        check_listing(len(shown), len(system.names), "vectors to print", "Ask for fewer.")
        idle = [0] * len(system.tops) if side == system.own_side else system.tops
        data[side] = [[x.get(i, k) for i, k in enumerate(idle)] for x in map(sets.states, shown)]
        data |= {"probabilities": [*map(for_json, chances)], "share": share} if tails else {}
        return

    small = "" if choice.max_size is None else f" of size at most {choice.max_size}"
    likely = "" if choice.cutoff is None else f" with probability at least {choice.cutoff}"
    if total is None:
        heading = (
            f"# many minimal {side}{small}{likely}; {len(shown):,} shown (--count counts them)"
        )
    else:
        listed = total if choice.only_count else len(shown)
        heading = counted(total, listed, f"minimal {side[:-1]}", small + likely)
    if share is not None and len(shown) < sets.count:
        heading += f"; they have {_percent(share)} of the summed probability {whole:.6g}"
    if sizes and len(sizes) > 1 and choice.cutoff is None:
        counts = [f"{text.count(n)} of size {size}" for size, n in sizes.items()]
        heading += f"; {', '.join(counts[:5])}{', ...' if len(counts) > 5 else ''}"
    out.line(heading.replace("#", f"# level {level}:") if len(system.levels) > 1 else heading)
    lines = [members_text(system, sets.states(x), side == system.own_side) for x in shown]
    width = min(max(map(len, lines), default=0), 70)
    for i, line in enumerate(lines):
        out.line(f"{line:{width}}  # {readable(chances[i])}" if chances else line)


def _sizes_for_json(sizes: dict[int, int] | None) -> dict[str, Any]:
    if sizes is None:
        return {}
    return {"sizes": {str(size): count_for_json(n) for size, n in sizes.items()}}


def _percent(share: float) -> str:
    """Never 100%, since some are not shown."""
    if share >= 0.999999:
        return "over 99.9999%"
    return f"{text.decimal(Fraction(share) * 100, 6 if share > 0.999 else 3)}%"

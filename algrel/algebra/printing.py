"""An ideal at a prompt and in a notebook. Showing one never starts long work."""

from collections.abc import Sequence

from algrel import text
from algrel.algebra.raw import RawIdeal
from algrel.diagram.core import Array

_MOST_SHOWN = 10


def _written(rows: Array, names: Sequence[str], latex: bool) -> str:
    shown = [text.monomial(row, names, latex) for row in rows[:_MOST_SHOWN].tolist()]
    shown = shown[: text.fitting(shown, 84)] if latex else shown
    if len(rows) > len(shown):
        rest = f"({text.plural(len(rows), 'generator')})"
        shown.append(rf"\ldots \text{{ {rest}}}" if latex else f"... {rest}")
    return (r",\; " if latex else ", ").join(shown) or "0"


def ideal_repr(ideal: RawIdeal) -> str:
    rows, names = ideal.at_hand(), ideal.variables.names
    if rows is None:
        return f"<MonomialIdeal in {text.plural(ideal.n, 'variable')}, generators not listed>"
    written = _written(rows, names, latex=False)
    if len(rows) > _MOST_SHOWN or ideal.n > 26:
        return f"<MonomialIdeal {text.printable(text.shorten(written, 2000))}>"
    implied = all(ideal.corner) and list(names) == sorted(names, key=text.natural_key)
    ring = "" if implied else f", variables={' '.join(names)!r}"
    return f"MonomialIdeal({written!r}{ring})"


def ideal_latex(ideal: RawIdeal) -> str | None:
    rows = ideal.at_hand()
    if rows is None:
        return None
    return rf"$\langle {_written(rows, ideal.variables.names, latex=True)} \rangle$"

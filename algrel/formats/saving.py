"""`save`: systems, ideals and polynomials."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, NewType, TypeAlias

from algrel.algebra.ideal import MonomialIdeal, raw_ideal
from algrel.algebra.numerator import HilbertNumerator
from algrel.aliases import Expr, FilePath, Page
from algrel.analysis.polynomial import ReliabilityPolynomial
from algrel.errors import InputError, InputTypeError
from algrel.formats.algebra_tools.ideals import system_ideal_text
from algrel.formats.algebra_tools.polynomials import (
    expression_text,
    polynomial_text,
    terms_of,
)
from algrel.formats.algebra_tools.scripts import SCRIPTS, ideal_text
from algrel.formats.fault_trees.writer import fault_tree_text
from algrel.formats.files import as_path, located, note, write_text
from algrel.formats.graphs.dot import dot_text
from algrel.formats.losses import lost_gates
from algrel.formats.model_files.writer import model_text
from algrel.formats.tables.link_writer import links_text
from algrel.limits import check
from algrel.probability.values import is_sympy
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import label, show

if TYPE_CHECKING:
    from algrel.formulas.formula import Formula
else:
    Formula = NewType("Formula", object)  # importing it would load sympy

Polynomial: TypeAlias = HilbertNumerator | ReliabilityPolynomial | Expr

PAGES = (".html", ".htm")

_FORMULAS = {".py": "python", ".c": "c", ".tex": "latex", ".txt": "text"}
_IDEALS = (".mat", *SCRIPTS)
_POLYNOMIALS = (".txt", ".tex", ".json")
_TREES = (".xml", ".opsa", ".dft")
_MODELS = (".toml", ".json", *_TREES)
_SYSTEMS = (".toml", ".json", *_IDEALS, *_TREES, ".csv", ".tsv", ".dot")


def save(
    system: CoherentSystem | MonomialIdeal | Polynomial | Formula | Page,
    path: FilePath,
    level: int | None = None,
) -> None:
    """Write a system, an ideal, a polynomial, a formula or a report to a file.

    The path's suffix chooses the format. The file is written whole or not at all. A warning says
    if the format has no room for a system's title, its labels or the names of its parts.

    ========================= ================================================================
    .toml .json               a whole system, as it was stated; `load` gives an equal one
    .mat .m2 .sing .cocoa5    an ideal, or a system's ideal at `level`
    .xml .opsa .dft           a system of binary components at `level`, as a fault tree
    .csv .tsv                 the links of a network; `load` needs its terminals again
    .dot                      a drawing of a network
    .txt .tex .json           a polynomial; .txt and .tex also take any sympy expression
    .py .c .tex .txt          a formula: as a function, a LaTeX document, or text
    .html                     a report
    ========================= ================================================================

    Parameters
    ----------
    system
        The system, ideal, polynomial, formula or report to write.
    path
        The file to write, which is replaced if it exists.
    level
        The level, when a system with several is saved as an ideal or as a fault tree.

    Examples
    --------
    >>> import algrel as ar
    >>> import pathlib, tempfile
    >>> s = ar.k_out_of_n(50, 100).with_probabilities("1/3")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ar.save(s, file := pathlib.Path(folder, "vote.toml"))
    ...     ar.load(file) == s
    True
    """
    target = as_path(path)
    with located(target):
        written = _text(system, target, level)
        advice = "`load` would refuse it under the same limit."
        if isinstance(system, CoherentSystem) and target.suffix.lower() in _MODELS:
            check(
                "file_bytes",
                len(written.encode(errors="replace")),
                "the size of the model file",
                advice,
            )
        write_text(target, written)


def check_suffix(path: Path, what: str, suffixes: tuple[str, ...]) -> None:
    if (suffix := path.suffix.lower()) not in suffixes:
        raise InputError(f"{what} is saved as {' '.join(suffixes)}, not as {show(suffix)}")


def _text(thing: Any, path: Path, level: int | None) -> str:
    suffix = path.suffix.lower()
    suffixes: tuple[str, ...]
    if isinstance(thing, CoherentSystem):
        what, suffixes = "a system", _SYSTEMS
    elif isinstance(thing, MonomialIdeal):
        what, suffixes = "an ideal", _IDEALS
    elif isinstance(thing, HilbertNumerator | ReliabilityPolynomial) or (
        is_sympy(thing) and hasattr(thing, "as_expr")
    ):
        what, suffixes = "a polynomial", _POLYNOMIALS
    elif hasattr(thing, "steps") and hasattr(thing, "code"):
        what, suffixes = "a formula", tuple(_FORMULAS)
    elif isinstance(thing, Page):
        what, suffixes = "a report", PAGES
    else:
        raise InputTypeError(
            f"cannot save {show(thing)}: it is no system, ideal or polynomial, and no formula"
        )
    check_suffix(path, what, suffixes)
    if level is not None and (what != "a system" or suffix not in (*_IDEALS, *_TREES)):
        raise InputError("a level applies only when a system's ideal or fault tree is saved")
    if what == "a report":
        return str(thing.html())
    if what == "a formula":
        from algrel.formulas.formula import exported

        return exported(thing, _FORMULAS[suffix])
    if what == "a polynomial":
        return _polynomial_text(thing, suffix)
    if what == "an ideal":
        components = raw_ideal(thing).components
        names = components.names if components else thing.variables
        return ideal_text(thing, suffix, [*map(label, names)])
    if suffix in _IDEALS:
        return system_ideal_text(thing, path, level)
    if suffix in (".toml", ".json"):
        if raw_system(thing).words.lost:
            note(path, lost_gates(raw_system(thing)))
        return model_text(raw_system(thing), suffix == ".json")
    if suffix != ".dot" and any(row.chain for row in raw_system(thing).rows.values()):
        raise InputError(f"a {suffix} file cannot hold the rates of a chain: save it as .toml")
    if suffix in _TREES:
        return fault_tree_text(raw_system(thing), path, level)
    if suffix == ".dot":
        return dot_text(thing, path)
    return links_text(thing, path, "," if suffix == ".csv" else "\t")


def _polynomial_text(thing: Any, suffix: str) -> str:
    try:
        names, terms = terms_of(thing, for_programs=suffix == ".json")
    except InputError:  # it is some other sympy expression, which has no terms for JSON
        if suffix == ".json":
            raise
        return expression_text(thing, suffix)
    return polynomial_text(names, terms, suffix)

"""Polynomials as text, LaTeX and JSON terms; networks as edge lists and DOT."""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from algrel import text
from algrel.algebra.numerator import HilbertNumerator
from algrel.analysis.polynomial import ReliabilityPolynomial
from algrel.errors import InputError
from algrel.models.connectivity import Network
from algrel.models.flows import Flow
from algrel.probability.components import default_names
from algrel.probability.polynomials import SymbolRing
from algrel.probability.values import is_sympy
from algrel.systems.system import CoherentSystem

Terms = Iterable[tuple[Sequence[int], int | Fraction]]


def terms_of(polynomial: Any) -> tuple[Sequence[str], Terms]:
    if isinstance(polynomial, HilbertNumerator):
        return polynomial._variables.names, polynomial.terms().items()
    if isinstance(polynomial, ReliabilityPolynomial):
        return ["p"], [((i,), c) for i, c in enumerate(polynomial.coefficients) if c]
    expression = polynomial.as_expr().expand()
    ring = SymbolRing([expression])
    if not all(atom.is_Symbol for atom in ring.atoms):
        raise InputError(f"{text.show(polynomial)} is not a polynomial with rational coefficients")
    order = sorted(range(len(ring.atoms)), key=lambda i: text.natural_key(ring.atoms[i]))
    terms = [
        (tuple(int(exponents[i]) for i in order), Fraction(int(c.p), int(c.q)))
        for exponents, c in ring.element(expression).terms()
    ]
    return [str(ring.atoms[i]) for i in order], sorted(terms, reverse=True)


def json_terms(names: Sequence[str], terms: Terms) -> dict[str, Any]:
    """Coefficients are text, since JSON's readers round long numbers."""
    rows = [{"exponents": list(e), "coefficient": text.fraction(c)} for e, c in terms]
    return {"variables": list(names), "terms": rows}


def polynomial_text(names: Sequence[str], terms: Terms, suffix: str) -> str:
    if suffix == ".json":
        return json.dumps(json_terms(names, terms)) + "\n"
    latex = suffix == ".tex"
    legend = ""
    if not all(name.isidentifier() and (name.isascii() or not latex) for name in names):
        plain = default_names(len(names))
        legend = "".join(
            f"{'%' if latex else '#'} {x}: {json.dumps(y)}\n" for x, y in zip(plain, names)
        )
        names = plain
    bodies = ((c, text.monomial(e, names, latex)) for e, c in terms)
    return legend + text.signed_sum(bodies, r"\," if latex else "*") + "\n"


def _links(system: CoherentSystem) -> tuple[Network | Flow, list[list[str]]]:
    model = system._model
    if not isinstance(model, Network | Flow) or system._failure:
        raise InputError("only a network can be saved as an edge list or a drawing")
    return model, [[text.label(model.nodes[v]) for v in link] for link in model.links]


def edge_list_text(system: CoherentSystem, delimiter: str) -> str:
    model, rows = _links(system)
    if isinstance(model, Flow) or model.failing or not model.links_fail:
        raise InputError("an edge list would lose capacities or failing nodes: save it as .toml")
    header = ["source", "target"]
    if system._rows:
        table = system._table(None)
        header.append("reliability")
        for row, tails in zip(rows, table.tails):
            value = table.export(tails[1])
            if not isinstance(value, Fraction | float) and not is_sympy(value):
                raise InputError(f"the probability {text.show(value)} cannot be saved")
            row.append(text.exact_decimal(value) if isinstance(value, Fraction) else str(value))
    output = io.StringIO()
    guarded = ([re.sub(r"^(?='*[=+@#-])", "'", cell) for cell in row] for row in rows)
    csv.writer(output, delimiter=delimiter, lineterminator="\n").writerows([header, *guarded])
    return output.getvalue()


def dot_text(system: CoherentSystem) -> str:
    model, _ = _links(system)
    terminals = {model.source, *([model.target] if isinstance(model, Flow) else model.targets)}
    lines = ["digraph {" if model.directed else "graph {"]
    for v, node in enumerate(model.nodes):
        name = text.label(node).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        lines.append(f'  n{v} [label="{name}"{", peripheries=2" * (v in terminals)}];')
    lines += [f"  n{u} {'->' if model.directed else '--'} n{v};" for u, v in model.links]
    return "\n".join([*lines, "}\n"])

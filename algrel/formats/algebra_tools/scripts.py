"""An ideal written out for 4ti2, Macaulay2, Singular or CoCoA."""

import json
from collections.abc import Sequence

from algrel import text
from algrel.algebra.ideal import MonomialIdeal
from algrel.limits import check_listing
from algrel.probability.components import default_names

SCRIPTS = (".m2", ".sing", ".cocoa5")


def ideal_text(ideal: MonomialIdeal, suffix: str, labels: Sequence[str]) -> str:
    """Scripts always use x1, x2, ...: a component's name goes only into a comment."""
    n = len(ideal.variables)
    check_listing(ideal.count_generators(), n, "generators to write", "Save the model instead.")
    if suffix == ".mat":
        rows = [f"{len(ideal.generators)} {n}", *(" ".join(map(str, g)) for g in ideal.generators)]
        return "\n".join(rows) + "\n"
    names = default_names(max(n, 1))
    mark = "//" if suffix == ".sing" else "--"
    legend = "".join(f"{mark} {x}: {_quoted(y)}\n" for x, y in zip(names, labels) if x != y)
    ring = ", ".join(names)
    body = ",\n ".join(text.monomial(g, names) for g in ideal.generators) or "0"
    if suffix == ".m2":
        body = {"0": "0_R", "1": "1_R"}.get(body, body)
        return f"{legend}R = QQ[{ring}];\nI = monomialIdeal(\n {body}\n);\n"
    if suffix == ".sing":
        return f"{legend}ring R = 0, ({ring}), dp;\nideal I =\n {body};\n"
    body = {"0": "zero(R)", "1": "one(R)"}.get(body, body)
    return f"{legend}use R ::= QQ[{ring}];\nI := ideal(\n {body}\n);\n"


def _quoted(name: str) -> str:
    """ASCII on one line, with nothing that could open or close a block comment."""
    return json.dumps(name).replace("*", r"\u002a")

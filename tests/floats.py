"""Other floats in the place of `numpy.longdouble`: plain doubles, and the worst that are allowed.

Real roundings mostly cancel, so a proof that forgot to count some would still hold the truth. In
`worst_floats` every operation errs by a whole unit, and all err the same way.
"""

import math
import re
import runpy
from contextlib import contextmanager
from functools import total_ordering
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pytest
from flint import fmpq

from algrel.diagram import brackets
from algrel.diagram.lists import generator_trials
from tests.oracle import ROOT

UNIT, SMALLEST = fmpq(1, 2**20), fmpq(1, 2**100)

# They are imported now, since one that was first imported under a patch would keep the stand-in.
_USERS = [
    import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    for path in sorted((ROOT / "algrel").rglob("*.py"))
    if re.search(r"\b(LONG|long_float)\b", path.read_text("utf-8"))
]


def _replace(patch, name, value):
    """In `brackets`, and in every module that took it from there."""
    old = getattr(brackets, name)
    for module in _USERS:
        if vars(module).get(name) is old:
            patch.setattr(module, name, value)


@contextmanager
def plain_doubles():
    """As on Windows and Apple silicon. The constants are those that `brackets` derives there."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(np, "longdouble", np.float64)
        derived = runpy.run_path(brackets.__file__)
        patch.undo()
        for name in ("LONG", "_BITS", "_UNIT", "_SMALLEST"):
            _replace(patch, name, derived[name])
        yield


def _exact(x):
    return x if isinstance(x, fmpq) else x.value if isinstance(x, _Worst) else brackets.exactly(x)


@total_ordering
class _Worst:
    """numpy holds these as objects, and so sums them one by one."""

    sign = 0

    def __init__(self, value):
        self.value = _exact(value)

    @classmethod
    def rounded(cls, value, times=1):
        if 0 < value < SMALLEST:
            return cls(SMALLEST if cls.sign > 0 else 0)
        return cls(value * (1 + cls.sign * UNIT) ** times)

    def __add__(self, other):
        return self.rounded(self.value + _exact(other))

    def __mul__(self, other):
        return self.rounded(self.value * _exact(other))

    __radd__, __rmul__ = __add__, __mul__

    def as_integer_ratio(self):
        return int(self.value.p), int(self.value.q)

    # The rest only serve to choose what is kept.

    def __lt__(self, other):
        return self.value < _exact(other)

    def __eq__(self, other):
        return self.value == _exact(other)

    def __truediv__(self, other):
        return float(self.value / _exact(other))

    def __float__(self):
        return float(self.value)

    def log(self):
        return math.log(self)


@contextmanager
def worst_floats(sign):
    """Coarse floats that always round up (1) or down (-1). The value is their type."""
    kind, finfo = type("Worst", (_Worst,), {"sign": sign}), np.finfo
    info = SimpleNamespace(tiny=kind(SMALLEST))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(np, "finfo", lambda x: info if x is kind else finfo(x))
        _replace(patch, "LONG", kind)
        _replace(patch, "long_float", lambda value: kind.rounded(value, brackets.READING))
        _replace(patch, "_UNIT", UNIT)
        _replace(patch, "_SMALLEST", SMALLEST)
        # These two are stated for doubles, whose unit is 2^-53.
        patch.setattr(generator_trials, "_SLACK", generator_trials._SLACK * 2**53 * float(UNIT))
        patch.setattr(generator_trials, "_TINY", 2 * float(SMALLEST))
        yield kind

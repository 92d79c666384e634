"""The distribution of generating units, beside a plain convolution in Python."""

import csv
import math
import time
from fractions import Fraction

from algrel import adequacy, component, total
from tests.benchmarks.measure import ROOT, Timed, beside_targets, measure

_DATA = ROOT / "algrel" / "examples" / "data"


def _rows(name):
    with (_DATA / name).open() as file:
        return list(csv.reader(file))[1:]


def _system(units):
    return total([component(i, p, values=(0, size)) for i, (size, p) in enumerate(units)])


def _mean(sizes, masses):
    return lambda: math.fsum(float(size * mass) for size, mass in zip(sizes, masses))


def distribution(units):
    system = _system(units)
    start = time.perf_counter()
    masses = system.distribution()
    return Timed(_mean(system.performances, masses), time.perf_counter() - start)


def from_the_list(units):
    system = _system(units)
    return _mean(system.performances, system.distribution())


def convolution(units):
    law = {0: 1}
    for size, p in units:
        after, q = {}, 1 - p
        for capacity, mass in law.items():
            after[capacity] = after.get(capacity, 0) + mass * q
            after[capacity + size] = after.get(capacity + size, 0) + mass * p
        law = after
    return _mean(law, law.values())


def year(units, loads):
    found = adequacy(_system(units), loads)
    return f"{float(found.loss_probability) * len(loads):.7f} hours"


def capacity(options):
    exact = [(int(size), Fraction(p)) for _, size, p in _rows("rts79-units.csv")]
    floats = [(size, float(p)) for size, p in exact]
    print("\n## The distribution of capacity")
    print(f"{'case':40} {'algrel s':>9} {'plain s':>9} {'ratio':>7}")
    for name, task, units in [
        ("32 units", distribution, floats),
        ("32 units, and stating the system", from_the_list, floats),
        ("320 units, and stating the system", from_the_list, floats * 10),
        ("32 in fractions, and stating the system", from_the_list, exact),
    ]:
        ours, plain = (
            measure(x, [units], options.time_limit, repeats=7) for x in (task, convolution)
        )
        remark = ours.stopped or ("" if math.isclose(ours.answer, plain.answer) else "DISAGREE")
        ratio = plain.seconds / ours.seconds
        print(f"{name:40} {ours.seconds:9.4f} {plain.seconds:9.4f} {ratio:6.1f}x  {remark}")
    loads = [float(load) for (load,) in _rows("rts79-load.csv")]
    cases = [
        ("8,736 hours, in floats", 1, year, [floats, loads]),
        ("8,736 hours, in fractions", None, year, [exact, loads]),
    ]
    beside_targets("A year of the Reliability Test System", cases, options)

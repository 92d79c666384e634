"""The peers' side of each job, with their ordinary settings. This file imports nothing heavy."""

import hashlib
import importlib.util
import re
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks.measure import Timed


def tails_of(tops):
    """In hundredths: the probabilities of the reference ideals, and 1 where those run out."""
    return [[max(99 - 3 * (i % 10) - 15 * k, 1) for k in range(top)] for i, top in enumerate(tops)]


def digest(vectors):
    return hashlib.sha256(repr(sorted(map(tuple, vectors))).encode()).hexdigest()


@contextmanager
def written(text, name="model.xml"):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, name)).write_text(text)
        yield path


def needs(program=None, module=None):
    def mark(task):
        if program:
            task.program = program
        task.imports = [module] if module else []
        task.peer = program or module
        task.available = bool(
            shutil.which(program) if program else importlib.util.find_spec(module)
        )
        return task

    return mark


def _run(command, text=None):
    start = time.perf_counter()
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    return done.stdout, time.perf_counter() - start


def _frobby(action, output, rows):
    """Its start-up, measured on a trivial ideal, is taken off."""
    command = ["frobby", action, "-iformat", "4ti2", "-oformat", output]
    start_up = min(_run(command, "1 1\n1\n")[1] for _ in range(3))
    lines = [f"{len(rows)} {len(rows[0])}", *(" ".join(map(str, row)) for row in rows)]
    printed, seconds = _run(command, "\n".join(lines) + "\n")
    return printed, max(seconds - start_up, 1e-4)


@needs(program="frobby")
def frobby_alexdual(rows):
    printed, seconds = _frobby("alexdual", "4ti2", rows)
    return Timed(digest(map(int, line.split()) for line in printed.splitlines()[1:]), seconds)


@needs(program="frobby")
def frobby_hilbert(rows):
    """It only counts the terms, since algrel prints none either. Its numerator has a 1 more."""
    printed, seconds = _frobby("hilbert", "count", rows)
    return Timed(int(printed) - 1, seconds)


def _macaulay2(rows, timed, answer):
    """`timed` is a job on the ideal I, and `answer` makes a list of integers of its result T."""
    monomials = ("*".join(f"x{i}^{e}" for i, e in enumerate(row) if e) for row in rows)
    script = f"""
R = ZZ/32003[{", ".join(f"x{i}" for i in range(len(rows[0])))}];
I = monomialIdeal({", ".join(monomials)});
both = elapsedTiming {timed};
T = both#1;
print toString both#0;
print toString({answer})
"""
    with written(script, "job.m2") as path:
        seconds, numbers = _run(["M2", "--script", path])[0].splitlines()
    return Timed([*map(int, re.findall(r"\d+", numbers))], float(seconds))


_PRIMES = "{#T, sum apply(T, numgens)}"


@needs(program="M2")
def macaulay2_betti(rows):
    ranks = "apply(1..pdim T, i -> sum apply(select(pairs T, e -> e#0#0 == i), last))"
    return _macaulay2(rows, "minimalBetti ideal I", ranks)


@needs(program="M2")
def macaulay2_minimal_primes(rows):
    return _macaulay2(rows, "minimalPrimes I", _PRIMES)


@needs(program="M2")
def macaulay2_associated_primes(rows):
    return _macaulay2(rows, "associatedPrimes I", _PRIMES)


@needs(program="M2")
def macaulay2_square(rows):
    return _macaulay2(rows, "I^2", "{numgens T, sum flatten degrees T}")


@needs(program="M2")
def macaulay2_regularity(rows):
    """By `minimalBetti`, which is quicker than `regularity I`. Its table is that of S/I."""
    return _macaulay2(rows, "regularity minimalBetti ideal I", "{T + 1}")


_ONE_EVENT = """<opsa-mef><define-fault-tree name="t">
<define-gate name="g"><basic-event name="e"/></define-gate>
<define-basic-event name="e"><float value="0.5"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


@needs(program="scram")
def scram(text):
    command = ["scram", "--bdd", "--probability", "true", "--limit-order", "1"]
    with written(_ONE_EVENT) as trivial:
        start_up = min(_run([*command, trivial])[1] for _ in range(3))
    with written(text) as path:
        printed, seconds = _run([*command, path])
    value = re.search(r'<sum-of-products[^>]* probability="([^"]+)"', printed)[1]
    return Timed(float(value), max(seconds - start_up, 1e-4))


@needs(module="relibmss")
def relibmss(rows):
    import relibmss as peer

    tops = [max(1, *column) for column in zip(*rows)]
    tails = [[1, *(t / 100 for t in row), 0] for row in tails_of(tops)]
    names = [f"x{i}" for i in range(len(tops))]
    if max(tops) == 1:
        context = peer.BSS()
        x = [context.defvar(name) for name in names]
        paths = [context.And([v for v, e in zip(x, row) if e]) for row in rows]
        return context.getbdd(context.Or(paths)).prob({n: t[1] for n, t in zip(names, tails)})
    context = peer.MSS()
    x = [context.defvar(name, top + 1) for name, top in zip(names, tops)]
    paths = [context.And([v >= e for v, e in zip(x, row) if e]) for row in rows]
    masses = {n: [t[k] - t[k + 1] for k in range(len(t) - 1)] for n, t in zip(names, tails)}
    return context.getmdd(context.Or(paths)).prob(masses, [True])


@needs(module="graphillion")
def graphillion(links, terminals):
    from graphillion import GraphSet, Universe

    Universe.set_universe([(u, v) for u, v, _ in links])
    everyone = list(dict.fromkeys(end for link in links for end in link[:2]))
    chances = {(u, v): p for u, v, p in links}
    return GraphSet.reliability(chances, everyone if terminals == "all" else terminals)

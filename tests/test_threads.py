"""A result never depends on another thread, and the process is left as it was found."""

import linecache
import math
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count

import mpmath
import pandas as pd
import pytest
import sympy
from flint import arb, ctx

import algrel as ar
from algrel.formulas import powers
from algrel.limits import OutOfTimeError, recursion, within
from algrel.probability.precision import precision

N, T = sympy.symbols("n t")
FAMILY = ar.consecutive_k_out_of_n(3, N, kind="F")


def far_member():
    return FAMILY.reliability(ar.failing(1e-7), n=10**18)


def state_of_the_process():
    return ctx.prec, mpmath.mp.prec, sys.getrecursionlimit(), [*warnings.filters]


@contextmanager
def switching_often():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        yield
    finally:
        sys.setswitchinterval(before)


def test_threads_get_what_one_thread_gets():
    bridge, spare = ar.examples.bridge(), pd.DataFrame({"Cut set": ["A", "A * B"]})
    ball = arb("0.9")
    jobs = [
        far_member,
        lambda: ar.reliability_over_time(bridge, (1 + T) * sympy.exp(-T), 1e-30),
        lambda: ar.reliability_over_time(bridge, sympy.besselj(0, T), 0.5),
        lambda: [complex(root) for root in ar.polynomial(bridge).roots()],
        lambda: bridge.reliability(ball).str(40, more=True),
        lambda: ar.k_out_of_n(3, 7).ideal().betti_numbers(),
        lambda: ar.receipt(spare).notes,
    ]
    alone = [job() for job in jobs]
    assert alone[0] == pytest.approx(math.exp(-1e-3 * (1 - 1e-7)), rel=1e-12)
    before = state_of_the_process()
    with switching_often(), ThreadPoolExecutor(4) as pool:
        assert [*pool.map(lambda job: job(), jobs * 25)] == alone * 25
    assert state_of_the_process() == before


def test_a_ball_that_another_thread_spoiled_gives_no_float(monkeypatch):
    right, term, calls = far_member(), powers._term, count()

    def spoiled(*given):
        ctx.prec = 20 if next(calls) < spoilt else ctx.prec
        return term(*given)

    monkeypatch.setattr(powers, "_term", spoiled)
    spoilt = 2
    assert far_member() == right
    spoilt = math.inf
    with pytest.raises(ar.AlgrelError, match="another thread"):
        far_member()
    assert ctx.prec == 53


def test_an_enclosure_does_not_wait_past_its_deadline():
    held, done = threading.Event(), threading.Event()

    def hold():
        with precision(100):
            held.set()
            done.wait(30)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(hold)
        held.wait(30)
        with pytest.raises(OutOfTimeError), within(0.01), precision(200):
            pass
        done.set()


@pytest.mark.parametrize("scope", [lambda: recursion(500), lambda: precision(200)])
def test_an_interrupt_at_any_line_on_the_way_in(scope):
    before, lines = state_of_the_process(), []

    def interrupting(frame, event, _):
        # A bare `try:` is no instruction, so no signal is handled there.
        is_step = linecache.getline(frame.f_code.co_filename, frame.f_lineno).strip() != "try:"
        if event == "line" and is_step and "algrel" in frame.f_globals["__name__"]:
            lines.append(frame.f_lineno)
            if len(lines) == moment:
                raise KeyboardInterrupt
        return interrupting

    tracer = sys.gettrace()
    for moment in count(1):
        lines.clear()
        with pytest.raises(KeyboardInterrupt):
            sys.settrace(interrupting)
            with scope():
                sys.settrace(tracer)
                raise KeyboardInterrupt
        sys.settrace(tracer)
        assert state_of_the_process() == before
        if len(lines) < moment:
            break
    other = threading.Thread(target=far_member, daemon=True)
    other.start()
    other.join(30)
    assert not other.is_alive()


def test_an_interrupt_in_the_work(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    before = state_of_the_process()
    monkeypatch.setattr(powers, "progress", interrupt)
    with pytest.raises(KeyboardInterrupt):
        far_member()
    assert state_of_the_process() == before

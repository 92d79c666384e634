"""Narrow integers, as in a browser, and the code pages of Windows."""

import io
import os
import subprocess
import sys
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import algrel as ar
from algrel.cli.commands import main
from tests.oracle import ROOT

NARROW = """
import tests.narrow, algrel as ar, numpy as np
from algrel.diagram.merge import distinct
assert distinct(np.array([[1, 2, 1]]))[1].dtype == np.int32
rows = [tuple(int(i in (j, j + 1)) for i in range(70)) for j in range(69)]
assert ar.MonomialIdeal(rows).generators == tuple(rows)
tall = [(2 * 10**9,) * 3 + (0,), (2 * 10**9,) * 3 + (1,), (0, 0, 1, 2 * 10**9)]
assert ar.MonomialIdeal(tall).generators == (tall[0], tall[2])
assert ar.k_out_of_n(39, 40).minimal_paths()[-1] == (0,) + (1,) * 39
print(ar.examples.garr_2009().reliability("0.9"), ar.expected_performance(ar.examples.rts79()))
"""


def test_integers_of_32_bits():
    found = subprocess.run([sys.executable, "-c", NARROW], cwd=ROOT, capture_output=True, text=True)
    assert found.returncode == 0, found.stderr
    true = [
        ar.examples.garr_2009().reliability("0.9"),
        ar.expected_performance(ar.examples.rts79()),
    ]
    assert [*map(F, found.stdout.split())] == true


@pytest.mark.parametrize("page", ["cp1252", "cp437", "cp932", "ascii"])
def test_what_is_printed_fits_a_code_page(page, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), page))
    bridge = ar.examples.bridge()
    cuts = pd.DataFrame({"Cut set": ["Ж * Ü", "泵"]})
    for thing in (
        ar.explain(bridge, "0.9"),
        ar.receipt(cuts),
        ar.formula(bridge),
        ar.verify(bridge, "0.9"),
        bridge.reliability_bounds("0.9"),
        bridge.ideal().mayer_vietoris_tree(),
    ):
        assert str(thing).encode(page)
    assert "\\u2229" not in str(ar.explain(bridge, "0.9"))


def test_commands_on_a_code_page(tmp_path):
    (tmp_path / "泵.csv").write_text("Cut set\nЖ * Ü\n泵\n", encoding="utf-8")
    for line in (["explain", "-p", "0.1"], ["report", "-p", "0.1"], ["read"]):
        found = subprocess.run(
            [sys.executable, "-m", "algrel", *line, tmp_path / "泵.csv"],
            env=os.environ | {"PYTHONIOENCODING": "cp1252"},
            capture_output=True,
        )
        assert found.returncode == 0, found.stderr
    for command in [*([name, "--help"] for name in main.commands), ["--help"]]:
        assert CliRunner().invoke(main, command).output.isascii()


@pytest.mark.parametrize(
    "make",
    [
        lambda values: pd.Series(pd.arrays.SparseArray(values)),
        lambda values: pd.Series(pd.arrays.SparseArray(np.float32(values))),
        lambda values: pd.Series(values, dtype="float32").astype("category"),
        lambda values: pd.Series(values, dtype="Float32"),
    ],
)
def test_series_of_every_storage(make):
    chances = make([0.9, 0.5]).set_axis(["a", "b"])
    assert ar.series(["a", "b"]).reliability(chances) == 0.45
    assert ar.series(["a", "b"]).reliability(chances.to_frame()) == 0.45
    assert ar.formula(ar.series(1))(make([0.9, 0.5])).tolist() == [0.9, 0.5]
    assert ar.adequacy(ar.series(1), make([0.9, 0.5]), 0).shortfall == F("0.7")
    with pytest.raises(ar.AlgrelError, match="'b'"):
        ar.series(["a", "b"]).reliability(make([0.9, np.nan]).set_axis(["a", "b"]))

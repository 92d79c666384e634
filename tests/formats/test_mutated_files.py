"""Whatever is done to a valid file, reading it gives a result or an `AlgrelError`."""

import contextlib
import io
import json
import random
import re
import tomllib
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from tests.oracle import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")

FIXTURES = ROOT / "tests" / "fixtures"
FILES = sorted(path for path in FIXTURES.rglob("*") if path.suffix not in ("", ".xlsx"))
GRAPHS = (".csv", ".txt", ".edgelist", ".xlsx", ".gml", ".graphml")
ODD_TEXT = [
    b"",
    b"-1",
    b"0",
    b"1e999",
    b"9" * 30,
    b"nan",
    b'"',
    b"[",
    b"]",
    b"<",
    b"\x00",
    b"\xff",
    b"\n",
    b",",
    b";",
    b"%",
    b"true",
    b"1/0",
    "²".encode(),
]
ODD_VALUES = [
    None,
    True,
    -1,
    0,
    2,
    10**30,
    0.5,
    "",
    "x",
    "all",
    "1/0",
    [],
    [[]],
    [0, 1],
    ["a"],
    [{}],
    {},
    {"a": 1},
]
seeds = st.integers(0, 10**9).map(random.Random)


def mutated(data, rng):
    parts = re.findall(rb"[\w.]+|.", data, re.S)
    for _ in range(rng.randint(1, 3)):
        words = [part for part in parts if part.isalnum()]
        parts[rng.choice([i for i, part in enumerate(parts) if part != b" "])] = rng.choice(
            rng.choice([ODD_TEXT, words, parts])
        )
    return b"".join(parts[: rng.choice([None] * 9 + [len(parts) // 2])])


def read(path):
    with contextlib.suppress(ar.AlgrelError), ar.limits(states=10_000):
        if path.name == "table.csv":
            system = ar.load(FIXTURES / "version-1" / "cuts.toml", probabilities=path)
        else:
            graph = path.suffix in GRAPHS or path.name == "node-link.json"
            system = ar.load(path, **{"terminals": "all"} if graph else {})
        assert system.count_minimal_paths(1) >= 0
        value = system.reliability(level=1)
        assert getattr(value, "free_symbols", None) or 0 <= value <= 1


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mutants")


@pytest.mark.parametrize("original", FILES, ids=lambda path: path.name)
@given(seeds)
def test_mutated_text(folder, original, rng):
    (folder / original.name).write_bytes(mutated(original.read_bytes(), rng))
    read(folder / original.name)


@pytest.mark.parametrize(
    "original", [path for path in FILES if path.suffix == ".toml"], ids=lambda path: path.name
)
@given(seeds)
def test_mutated_structure(folder, original, rng):
    document = tomllib.loads(original.read_text())
    places = [(document, key) for key in document]
    for parent, key in places:
        if isinstance(child := parent[key], dict | list):
            places += [
                (child, k) for k in (child if isinstance(child, dict) else range(len(child)))
            ]
    parent, key = rng.choice(places)
    parent[key] = rng.choice(ODD_VALUES)
    (folder / "model.json").write_text(json.dumps(document))
    read(folder / "model.json")


@given(seeds)
def test_mutated_workbooks(folder, rng):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["from", "to", "p"], ["a", "b", 0.9], ["b", 3, 0.5]):
        book.active.append(row)
    book.save(data)
    with zipfile.ZipFile(data) as source, zipfile.ZipFile(folder / "links.xlsx", "w") as target:
        victim = rng.choice(
            [name for name in source.namelist() if name.startswith("xl/") and "theme" not in name]
        )
        for name in source.namelist():
            target.writestr(
                name, mutated(source.read(name), rng) if name == victim else source.read(name)
            )
    read(folder / "links.xlsx")

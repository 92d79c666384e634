import json
import subprocess

import pytest
import sympy

import algrel as ar
from tests.oracle import ROOT
from tests.programs import require

HOSTILE = ['a"; exit 3 --', "b\n*/ quit; -*", "ideal", "λ"]
SYSTEMS = {
    "double bridge": ar.examples.double_bridge().dual(),
    "multi-state": ar.PathSystem([(2, 1, 0, 0), (0, 3, 1, 0), (1, 1, 1, 0)], components=HOSTILE),
    "zero": ar.PathSystem([], (1, 1)),
    "unit": ar.PathSystem([(0, 0)]),
}


def run(program, *arguments, **options):
    require(program)
    return subprocess.check_output([program, *arguments], text=True, timeout=120, **options)


def quotient_numerator(system):
    ideal = ar.MonomialIdeal(system.ideal().generators, len(system.components))
    return 1 - ideal.hilbert_numerator().as_sympy()


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize("suffix", ["mat", "m2"])
def test_ideals_read_back(name, suffix, tmp_path):
    ar.save(SYSTEMS[name], path := tmp_path / f"ideal.{suffix}")
    assert ar.load(path).minimal_paths() == SYSTEMS[name].minimal_paths()


def test_files_of_other_tools(tmp_path):
    fixtures = ROOT / "tests" / "fixtures"
    assert (
        ar.load(fixtures / "paths.m2").ideal()
        == ar.MonomialIdeal("a*b, b*c")
        == ar.load(fixtures / "paths.mat").ideal()
    )
    assert ar.load(fixtures / "paths.mat", kind="F").minimal_cuts() == ((1, 1, 0), (0, 1, 1))
    for name, text, message in [
        ("a.mat", "3 2\n1 0\n0 1\n", "3 rows are announced, but 2"),
        ("a.mat", "1 2\n1 -1\n", "line 2: '-1'"),
        ("a.m2", "R = QQ[x,y]\nI = ideal(x+y)", "line 2: .*not a monomial"),
        ("a.m2", "R = QQ[x,y]\nI = (ideal(x,y))^2", "plain list"),
        ("a.m2", "R = QQ[x,y]\nI = ideal(x)\nI = I^2", "not run"),
        ("a.m2", "R = QQ[x,y]\nI = dual monomialIdeal(x,y)", "plain list"),
    ]:
        (tmp_path / name).write_text(text)
        with pytest.raises(ar.AlgrelError, match=message):
            ar.load(tmp_path / name)


@pytest.mark.parametrize("name", SYSTEMS)
def test_frobby_agrees(name, tmp_path):
    ar.save(SYSTEMS[name], path := tmp_path / "ideal.mat")
    printed = run("frobby", "hilbert", "-iformat", "4ti2", "-oformat", "m2", input=path.read_text())
    assert sympy.sympify(
        " ".join(printed.partition("p =")[2].split()).rstrip(";")
    ) == quotient_numerator(SYSTEMS[name])
    path.with_suffix(".m2").write_text(
        run("frobby", "transform", "-iformat", "4ti2", "-oformat", "m2", input=path.read_text())
    )
    assert ar.load(path.with_suffix(".m2")) == ar.load(path)


@pytest.mark.parametrize("name", SYSTEMS)
def test_macaulay2_agrees(name, tmp_path):
    ar.save(SYSTEMS[name], path := tmp_path / "ideal.m2")
    ask = """
S = newRing(R, Degrees => entries id_(ZZ^(numgens R)));
N = poincare comodule substitute(ideal I, S);
print toString sum(listForm N, (e, c) -> c * R_e)
"""
    path.write_text(path.read_text() + ask)
    assert sympy.sympify(run("M2", "--script", path)) == quotient_numerator(SYSTEMS[name])


@pytest.mark.parametrize("name", SYSTEMS)
def test_singular_agrees(name, tmp_path):
    ar.save(SYSTEMS[name], path := tmp_path / "ideal.sing")
    # Weights in a base above every exponent keep the multidegrees apart.
    weights = [4**i for i in range(len(SYSTEMS[name].components))]
    ask = f"intvec w = {', '.join(map(str, weights))};\nprint(string(hilb(std(I), 1, w)));\nquit;\n"
    printed = run("Singular", "-q", input=path.read_text() + ask)
    # Without its optional modules, Singular prints warnings as comments first.
    numbers = "".join(line for line in printed.splitlines() if not line.startswith("//"))
    t = sympy.Symbol("t")
    theirs = sum(c * t**i for i, c in enumerate(map(int, numbers.split(","))) if c)
    assert theirs == quotient_numerator(SYSTEMS[name]).subs(
        {sympy.Symbol(f"x{i}"): t**w for i, w in enumerate(weights, 1)}
    )


def test_cocoa_and_polynomials(tmp_path):
    def saved(thing, name):
        ar.save(thing, tmp_path / name)
        return (tmp_path / name).read_text()

    ideal = ar.MonomialIdeal("a^2, b")
    assert (
        saved(ideal, "i.cocoa5")
        == '-- x1: "a"\n-- x2: "b"\nuse R ::= QQ[x1, x2];\nI := ideal(\n x1^2,\n x2\n);\n'
    )
    assert saved(ideal.hilbert_numerator(), "n.txt") == "b + a^2 - a^2*b\n"
    assert saved(ar.polynomial(ar.parallel(2)), "r.tex") == "2\\,p - p^{2}\n"
    terms = [{"exponents": [1], "coefficient": "-1/3"}, {"exponents": [0], "coefficient": "1/3"}]
    assert json.loads(saved((1 - sympy.Symbol("q")) / 3, "r.json")) == {
        "variables": ["q"],
        "terms": terms,
    }

import re
import xml.etree.ElementTree as ET

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import algrel as ar
from algrel import text
from tests.oracle import cases
from tests.programs import compile_latex

NAMES = ["pump_1 & 50%", r"$\input{x}$ <b>#~^", "[λ] é"]
ODD = ar.k_out_of_n(2, NAMES).with_probabilities("0.9")


def renderings(thing):
    methods = ("__repr__", "_repr_latex_", "_repr_html_", "_repr_markdown_")
    return [shown for name in methods if hasattr(thing, name) and (shown := getattr(thing, name)())]


def test_showing_starts_no_work_and_is_cut_short():
    system = ar.network(nx.grid_2d_graph(12, 12), (0, 0), (11, 11)).with_probabilities(0.9)
    garr = ar.examples.garr_2008_fitted()
    large = [
        system,
        system.ideal(),
        system.dual_ideal(),
        garr.ideal().resolution("scarf"),
        garr.ideal(),
        garr.ideal().mayer_vietoris_tree(),
    ]
    large += [
        ar.parallel(14).ideal().hilbert_numerator(),
        ar.parallel(60).reliability_bounds(0.5, side="paths"),
        ar.polynomial(garr),
        ar.parallel(40).ideal().resolution().table(),
    ]
    with ar.limits(nodes=0, steps=0, vectors=0, terms=0):
        for thing in large:
            assert 0 < max(map(len, renderings(thing))) < 12_000


def test_typeset_forms():
    ideal = ar.MonomialIdeal("x1^2*y, pump_a")
    assert ideal._repr_latex_() == r"$\langle \mathrm{pump\_a},\; x_{1}^{2}\,y \rangle$"
    assert ar.MonomialIdeal("x, y").hilbert_numerator()._repr_latex_() == r"$x + y - x\,y$"
    assert r"S^{2} \leftarrow S^{1} \leftarrow 0" in ideal.resolution()._repr_latex_()


def test_names_stay_text_in_html():
    for html in (ODD._repr_html_(), ar.explain(ODD)._repr_markdown_().split("\n\n")[1]):
        page = ET.fromstring(f"<div>{html}</div>")
        assert NAMES[1] in ["".join(cell.itertext()) for cell in page.iter("td")]


def test_the_derivation_of_the_double_bridge():
    shown = " ".join(
        ar.explain(ar.examples.double_bridge(), "0.9", resolution="scarf").text.split()
    )
    facts = [
        "9 minimal paths and 8 minimal cuts",
        "51 summands",
        "has 255",
        "8, 19, 18 and 6",
        "cancels 4 pairs",
        "34 terms",
        "R = 0.99763164",
    ]
    assert [fact for fact in facts if fact not in shown] == []


@settings(max_examples=25)
@given(cases(), st.sampled_from(["paths", "cuts"]))
def test_a_derivation_ends_in_the_enumerated_value(case, side):
    last = ar.explain(case.system, case.p, case.level, side=side).text.splitlines()[-1]
    assert sympy.Rational(last.split()[2]) == case.reliability


@pytest.mark.parametrize(
    "arguments",
    [
        (ar.examples.double_bridge(), "0.9"),
        (ar.examples.double_bridge(),),
        (ODD,),
        (ar.series("Wąbrzeźno", 'Ħamrun "`"'), "0.9"),
        (ODD, sympy.Symbol("λ_1 &")),
        (ar.examples.bridge_flow(), None, 2),
        (ar.PathSystem([], (1,)), 1),
    ],
)
def test_the_latex_compiles_and_nothing_overflows(arguments, tmp_path):
    assert "Overfull \\hbox" not in compile_latex(ar.explain(*arguments).latex(), tmp_path)


def test_plots_draw_the_right_data_on_the_given_axes():
    import matplotlib.pyplot as plt

    def drawn(plot, *arguments, projection=None, **options):
        ax = plt.figure().add_subplot(projection=projection)
        assert plot(*arguments, ax=ax, **options) is ax
        ax.figure.canvas.draw()
        return ax

    s = ar.PathSystem([(2, 1), (1, 3)], (3, 3), NAMES[:2])
    paths, cuts = drawn(ar.plot.staircase, s).collections[1:]
    assert paths.get_offsets().tolist() == [[2, 1], [1, 3]]
    assert sorted(cuts.get_offsets().tolist()) == [[0, 3], [1, 2], [3, 0]]
    assert (
        drawn(ar.plot.staircase, ar.examples.series_g(), 1, projection="3d").get_zlabel()
        == "state of x3"
    )
    bounds = ar.examples.parallel_f().unreliability_bounds(level=2, side="cuts")
    assert list(drawn(ar.plot.bounds, bounds).lines[0].get_ydata()) == [0.55, 0.46]
    assert list(drawn(ar.plot.bounds, bounds, error=True).lines[1].get_ydata()) == [0.005]
    x, y = drawn(ar.plot.reliability, {NAMES[1]: ar.series(2).as_cut_system()}).lines[0].get_data()
    assert y == pytest.approx(x**2)
    assert [bar.get_width() for bar in drawn(ar.plot.importance, ar.importance(ODD)).patches] == [
        0.18
    ] * 3
    bridge = ar.examples.bridge()
    ax = drawn(ar.plot.network, bridge, cut=bridge.minimal_cuts()[0], importance={})
    assert sum(link.get_linewidth() > 2 for link in ax.patches) == 2
    assert len(drawn(ar.plot.tree, ODD.ideal()).texts) == len(
        list(ODD.ideal().mayer_vietoris_tree())
    )


@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
@pytest.mark.parametrize("value", [0, 1])
def test_constant_systems_pass_through_every_plot_and_display(value):
    s = ar.PathSystem([(0, 0)] * value, (1, 1)).with_probabilities("1/2")
    ideal = s.ideal()
    things = [
        s,
        ideal,
        ideal.hilbert_numerator(),
        ideal.resolution(),
        ideal.resolution().table(),
        ideal.mayer_vietoris_tree(),
    ]
    things += [
        s.reliability_bounds(),
        ar.verify(s),
        ar.explain(s),
        ar.polynomial(s),
        ar.compare(s, s),
    ]
    assert all(map(renderings, things))
    plots = [
        ar.plot.staircase(s),
        ar.plot.tree(ideal),
        ar.plot.summands(ideal),
        ar.plot.bounds(s.reliability_bounds()),
        ar.plot.importance(ar.importance(s)),
    ]
    for ax in plots:
        ax.figure.canvas.draw()
    assert set(ar.plot.reliability(s).lines[0].get_ydata()) == {value}


def test_every_latin_letter_and_sign_compiles(tmp_path):
    characters = " ".join(map(chr, range(33, 400)))
    assert "Output written" in compile_latex(
        text.latex_document(text.latex_text(characters)), tmp_path
    )


def test_a_numerator_is_typeset_in_the_order_of_the_screen(tmp_path):
    ideal = ar.MonomialIdeal("x10*p_pump, x2, x10*q2_1")
    numerator = ideal.hilbert_numerator()
    spelled = {"x10": "x_{10}", "x2": "x_{2}", "p_pump": r"p_{\mathrm{pump}}", "q2_1": "q_{2,1}"}
    screen = re.sub(r"\w+", lambda name: spelled[name[0]], repr(numerator)).replace("*", r"\,")
    ar.save(numerator, tmp_path / "n.tex")
    assert numerator.latex() == sympy.latex(numerator) == screen
    assert (tmp_path / "n.tex").read_text() == screen + "\n"
    others = [ideal._repr_latex_(), numerator.formula().latex(), sympy.latex(numerator.formula())]
    others.append(ideal.resolution().differential(1)._repr_latex_())
    assert all(name in written for written in others for name in spelled.values())

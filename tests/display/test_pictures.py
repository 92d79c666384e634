"""The pictures are read back from their geometry, as a reader would, and held to the definition."""

import base64
import itertools
import random
import re
import subprocess
import sys
import xml.etree.ElementTree as ET
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given, settings

import algrel as ar
from algrel.algebra.ideal import raw_ideal
from algrel.display.plot.pivots import pivot_diagram
from algrel.pictures.blocks import block_diagram
from algrel.pictures.drawing import FONT, INK, PAGE_WIDTH, side_by_side
from algrel.pictures.fault_trees import fault_tree
from algrel.systems.logic import logic_of
from algrel.systems.system import raw_system
from tests.oracle import ROOT, cases

POWER = ar.and_gate("grid", "diesel")
TREE = ar.or_gate(
    "tank",
    ar.and_gate(ar.or_gate("pump1", POWER), ar.or_gate("pump2", POWER)),
    ar.at_least_gate(2, "a", "b", "tank"),
)
PLANT = ar.series("tank", ar.parallel(ar.series("a", "valve"), ar.series("b", "valve"), "c"))
SYSTEMS = [
    TREE,
    PLANT,
    PLANT.dual(),
    PLANT.renamed(str.upper).as_cut_system(),
    ar.series("gate", ar.examples.bridge(), TREE.renamed({"a": "aa"}).as_path_system()),
    ar.k_out_of_n(3, ["a", "b", "c", ar.parallel("a", "d", max_state=2)], max_state=2),
    ar.k_out_of_n(2, ["a", "a", "b", "c"]),
    ar.consecutive_k_out_of_n(2, 5, kind="F"),
    ar.examples.three_pipes(),
    ar.examples.bridge_flow(),
    ar.examples.parallel_f(),
    ar.examples.generalized_non_identical(),
]


NAMES = [f"WWWWWWWW-pump-{i}" for i in range(11)]
LONG = ar.series(*NAMES[:4], ar.parallel(ar.series(*NAMES[4:10]), NAMES[10]))


def large_tree(seed, count):
    """Gates with names and labels, of which some are shared, over events with long names."""
    draw = random.Random(seed)
    waiting = [f"Emergency diesel generator {i} fails to start" for i in range(count)]
    made = []
    while len(waiting) > 1:
        inputs = [waiting.pop(0) for _ in range(min(draw.choice([2, 3, 4, 18]), len(waiting)))]
        inputs += draw.sample(made, 1) if made and count > 60 and draw.random() < 0.3 else []
        gate = ar.at_least_gate(draw.choice([1, 2, len(inputs)]), *inputs)
        made.append(gate.named(f"gate {len(made)}", "A label of some length, as people write"))
        waiting.insert(draw.randint(len(waiting) // 2, len(waiting)), made[-1])
    return waiting[0]


@pytest.mark.parametrize("seed", range(3))
def test_a_tree_of_hundreds_of_events_fits_its_sheets(seed):
    system = large_tree(seed, 400)
    logic = logic_of(raw_system(system), "cuts", 1)
    sheets = fault_tree(logic)
    assert max(sheet.size()[0] for sheet in sheets) <= PAGE_WIDTH + 20
    shapes = [shape for sheet in sheets for shape in sheet.shapes]
    assert {x.mark.component for x in shapes} == {None, *range(400)}
    gates = Counter(x.mark.node for x in shapes if len(x.points) > 4 and x.fill == "#FFFFFF")
    assert set(gates.values()) == {1} and len(gates) == len(system.parts)
    anchors = [tag for sheet in sheets for tag in sheet.anchors]
    assert sorted(anchors) == sorted({x.mark.link for x in shapes} - {None})
    for sheet in sheets:
        for a, b in itertools.combinations(boxes_of(sheet), 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def test_a_long_series_is_wrapped():
    for system in (LONG, ar.series(200)):
        assert block_diagram(logic_of(raw_system(system), "paths", 1)).size()[0] < PAGE_WIDTH + 20


def test_a_large_tree_goes_on_the_axes_that_are_given():
    import matplotlib.pyplot as plt

    ax = plt.figure(figsize=(20, 8)).add_subplot()
    assert ar.plot.fault_tree(large_tree(0, 100), ax) is ax and len(plt.get_fignums()) == 1
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    assert right - left > bottom - top and "gate 0" in words(ax)


def test_a_cut_is_marked_as_cut_sets_gives_it():
    def marked(system, **given):
        return [x.get_linewidth() > 2 for x in ar.plot.network(system, **given).patches]

    bridge, flow = ar.examples.bridge(), ar.examples.bridge_flow()
    assert marked(bridge, cut={("s", "a"), ("s", "b")}) == [True, True, False, False, False]
    assert sum(marked(bridge, path=bridge.path_sets()[0])) == 2
    cut = flow.cut_sets(level=3)[0]
    assert marked(flow, cut=cut) == [name in cut for name in flow.components]


def test_importance_is_legible_on_white():
    bridge = ar.examples.bridge()
    for link in ar.plot.network(bridge, importance=ar.importance(bridge, 0.99)).patches:
        red, green, blue = (x**2.2 for x in link.get_edgecolor()[:3])
        assert 1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05) >= 3


def test_the_tree_and_a_formula_have_their_keys():
    key = ar.plot.tree(ar.examples.bridge().ideal()).get_legend().get_title().get_text()
    key = key.replace("\xa0", " ")
    assert "x1: s-a" in key and "x5: b-t" in key
    assert "CT-NA" in ar.formula(ar.examples.garr_2009())._repr_latex_()


def states_of(system):
    every = itertools.product(*(range(top + 1) for top in system.max_states))
    return list(every)[:: 1 if len(system.components) < 10 else 37]


def works(system, state, level):
    return (system.structure(state) >= level) == isinstance(system, ar.PathSystem)


def holds(words, system, state, side):
    """Whether what a box says is so: a bare name works in a block, and has failed in an event."""
    if words in ("always", "never"):
        return words == "always"
    name, sign, bound = re.fullmatch(r"(.*?)(?: ([≤≥]) (\d+))?", words).groups()
    k = state[raw_system(system).components.position(name)]
    if sign:
        return k >= int(bound) if sign == "≥" else k <= int(bound)
    return k == (isinstance(system, ar.PathSystem) == (side == "paths"))


def assert_logic_is_true(system):
    for level, side in itertools.product(system.levels, ("paths", "cuts")):
        logic = logic_of(raw_system(system), side, level)

        def value(node, state, logic=logic, side=side):
            if gate := logic.gate(node):
                return sum(value(below, state) for below in gate.inputs) >= gate.k
            return holds(" ".join(logic.words(node)), system, state, side)

        for state in states_of(system):
            assert value(logic.root, state) == (works(system, state, level) == (side == "paths"))


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_gates_and_words_of_a_picture_are_the_structure_function(system):
    assert_logic_is_true(system)


@settings(max_examples=25)
@given(cases())
def test_so_are_those_of_listed_systems(case):
    assert_logic_is_true(case.system)


def boxes_of(drawing):
    """{(left, top, right, bottom): words} for each rectangle with an outline."""
    found = {}
    for points, _, outlined, _ in drawing.shapes:
        if len(points) == 4 and outlined:
            (left, top), _, (right, bottom), _ = points
            inside = [x.text for x in drawing.labels if left < x.x < right and top < x.y < bottom]
            found[left, top, right, bottom] = " ".join(inside)
    return found


@pytest.mark.parametrize("system", [PLANT, PLANT.dual(), ar.examples.bridge_flow(), LONG])
def test_the_wires_of_a_block_diagram_conduct_when_the_system_works(system):
    drawing = block_diagram(logic_of(raw_system(system), "paths", 1))
    wires = nx.Graph()
    for line in drawing.lines:
        nx.add_path(wires, [(round(x, 3), round(y, 3)) for x, y in line.points])
    discs = [x.points for x in drawing.shapes if x.fill == INK]
    ends = [(round(x - 2.5, 3), round(y, 3)) for (x, y), *_ in discs]
    for state in states_of(system):
        circuit = wires.copy()
        for (left, top, right, bottom), words in boxes_of(drawing).items():
            if holds(words, system, state, "paths"):
                y = round((top + bottom) / 2, 3)
                circuit.add_edge((round(left, 3), y), (round(right, 3), y))
        assert nx.has_path(circuit, *ends) == works(system, state, 1)


@pytest.mark.parametrize("system", [ar.k_out_of_n(2, 4), ar.examples.generalized_non_identical()])
def test_the_branches_of_a_pivot_diagram_lead_each_state_to_its_answer(system):
    ideal = raw_ideal(system.ideal(1))
    drawing = pivot_diagram(ideal)
    boxes = boxes_of(drawing)

    def box_at(x, y):
        return next(box for box in boxes if box[0] <= x <= box[2] and box[1] <= y <= box[3])

    def takes(line, box, state):
        middle = (box[1] + box[3]) / 2
        title = min((x for x in drawing.labels if abs(x.y - middle) < 1), key=lambda x: x.x)
        k = state[system.components.index(title.text)]
        x = line.points[0][0]
        marks = [m.text for m in drawing.labels if m.x == x and 0 < m.y - box[3] < 15]
        if not marks:
            return line.dashed == (k == 0)
        ends = [*map(int, re.findall(r"\d", marks[0]))]
        return ends[0] <= k and (k <= ends[-1] or "≥" in marks[0])

    for state in states_of(system):
        box = min(boxes, key=lambda box: box[1])
        while boxes[box] not in ("0", "1"):
            leaving = [line for line in drawing.lines if box_at(*line.points[0]) == box]
            [line] = [line for line in leaving if takes(line, box, state)]
            box = box_at(*line.points[-1])
        assert boxes[box] == str(int(system.structure(state) >= 1))


@pytest.mark.parametrize("system", [*SYSTEMS, LONG, large_tree(1, 30)])
def test_no_two_boxes_overlap(system):
    raw = raw_system(system)
    pivots = pivot_diagram(raw_ideal(system.ideal(1)))
    blocks, sheets = block_diagram(logic_of(raw, "paths", 1)), fault_tree(logic_of(raw, "cuts", 1))
    for drawing in (blocks, side_by_side(sheets), pivots):
        for a, b in itertools.combinations(boxes_of(drawing), 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def words(ax):
    return [label.get_text() for label in ax.texts]


def test_a_shared_gate_is_drawn_once_and_a_vote_as_a_vote():
    shown = words(ar.plot.fault_tree(TREE))
    assert [shown.count(x) for x in ("grid", "G1", "tank", "2/3")] == [1, 2, 2, 1]
    assert "10/20" in words(ar.plot.blocks(ar.k_out_of_n(10, 20)))
    assert "11/20" in words(ar.plot.fault_tree(ar.k_out_of_n(10, 20)))


@pytest.mark.parametrize("inches", [2, 9])
def test_long_names_fit_their_boxes_on_axes_of_any_size(inches):
    import matplotlib.pyplot as plt

    name = r"WWW Emergency $\diesel$ generator NUMBER two " * 3
    ax = plt.figure(figsize=(inches, inches)).add_subplot()
    assert ar.plot.blocks(ar.component(name), ax) is ax
    ax.figure.canvas.draw()
    box = ax.patches[0].get_window_extent()
    assert len(ax.texts) > 2 and ax.texts[0].get_fontsize() != FONT
    for label in ax.texts:
        assert all(box.contains(*corner) for corner in label.get_window_extent().corners())


@pytest.mark.parametrize("plot", [ar.plot.blocks, ar.plot.fault_tree, ar.plot.diagram])
def test_what_cannot_be_drawn_is_refused(plot):
    with pytest.raises(ValueError, match=r"too (large|many) to read"):
        plot(ar.examples.garr_2009())
    with pytest.raises(ValueError, match="choose one with level="):
        plot(ar.examples.series_g())
    with pytest.raises(TypeError, match="not 'pump'"):
        plot("pump")


def test_links_carry_the_variables_of_the_ideal():
    places = {"s": (0, 0), "a": (2, 2), "b": (2, -2), "t": (4, 0)}
    ax = ar.plot.network(ar.examples.bridge(), positions=places)
    at = {label.get_text(): label.get_position() for label in ax.texts}
    assert [at[f"x{i}"] for i in range(1, 6)] == [(1, 1), (1, -1), (2, 0), (3, 1), (3, -1)]
    assert words(ar.plot.network(ar.examples.bridge(), labels=False)) == list("sabt")


def test_the_solid_staircase_names_the_papers_paths_and_cuts():
    assert sorted(words(ar.plot.staircase(ar.examples.series_g(), 1))) == "022 111 202 220".split()


def picture_in_a_notebook(system):
    image = ET.fromstring(f"<div>{system._repr_html_()}</div>").find(".//img")
    if image is None:
        return None
    picture = ET.fromstring(base64.b64decode(image.get("src").partition(",")[2]))
    return [element.text for element in picture if element.tag.endswith("text")]


def test_a_system_shows_its_structure_if_that_comes_at_once():
    assert picture_in_a_notebook(ar.series("<a>", ar.parallel("b&", "c"))) == ["<a>", "b&", "c"]
    assert "AND" in picture_in_a_notebook(TREE)
    *names, caption = picture_in_a_notebook(ar.examples.bridge())
    assert names == "x1 x2 x3 x4 x5 s a b t".split() and "from s to t" in caption
    assert "TO" in picture_in_a_notebook(ar.examples.garr_2009())
    assert "gate 3" in picture_in_a_notebook(large_tree(2, 100))
    assert ar.examples.garr_2009()._repr_html_().count("<tr>") == 57
    for large in (
        ar.parallel(500),
        ar.weighted_k_out_of_n(99, range(1, 21)),
    ):
        assert picture_in_a_notebook(large) is None


@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
def test_odd_systems_show_without_raising():
    odd = [
        ar.PathSystem([], (1,)),
        ar.CutSystem([(0, 0)]),
        ar.network([("s", "s"), ("s", "t"), ("s", "t")], "s", "t"),
        ar.network([("s", "a"), ("b", "t")], "s", "t"),
        ar.network(nx.DiGraph([(0, 1), (1, 0), (1, 2)]), 0, 2),
        ar.examples.bridge().dual(),
        ar.series("\n", "\x00"),
    ]
    for system in [*odd, *SYSTEMS, *map(ar.examples.get, ar.examples.names())]:
        assert "<table>" in system._repr_html_()
    with ar.limits(nodes=0, steps=0, vectors=0):
        assert "<table>" in ar.consecutive_k_out_of_n(2, 5)._repr_html_()


def test_a_notebook_picture_needs_no_matplotlib():
    script = (
        "import sys; sys.modules['matplotlib'] = None; import algrel as ar;"
        "print(*('<img' in x._repr_html_() for x in (ar.series(2), ar.examples.bridge())))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert done.stdout == "True True\n"

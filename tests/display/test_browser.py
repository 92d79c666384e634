"""The report's page in a real Chromium. Any request or script error fails a test."""

import math
import os
import random
import shutil
from fractions import Fraction as F

import pytest

import algrel as ar
from algrel.display.page import live
from algrel.text import label, readable
from tests.display.test_pictures import TREE, large_tree

NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, NAMES)), None)
MEASURES = ("birnbaum", "criticality", "risk-achievement", "risk-reduction")

pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("ALGREL_NEEDS_BROWSER"), reason="no Chromium"
)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def opened(browser, tmp_path):
    faults, pages = [], []

    def open_(html, **options):
        (path := tmp_path / f"{len(pages)}.html").write_text(html, encoding="utf-8")
        pages.append(page := browser.new_page(**options))
        page.set_default_timeout(20_000)
        page.on("request", lambda x: x.url == path.as_uri() or faults.append(x.url))
        page.on("console", lambda x: x.type == "error" and faults.append(x.text))
        page.on("pageerror", lambda x: faults.append(x))
        page.on("dialog", lambda x: faults.append(x.message) or x.dismiss())
        page.goto(path.as_uri())
        return page

    yield open_
    for page in pages:
        page.close()
    assert faults == []


def risk(page):
    return float(page.inner_text("#unreliability"))


def near(value, digits=11):
    return pytest.approx(float(value), rel=10**-digits, abs=0)


def cells(page, table):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.eval_on_selector_all(f"#{table} tbody tr", script)


def field(page, name):
    return page.locator(f'input[data-component="{label(name)}"]')


def assert_importances(page, system, p):
    shown = {name: figures for name, *figures in cells(page, "importances")}
    for column, measure in enumerate(MEASURES):
        for name, value in ar.importance(system, p, measure).items():
            assert float(shown[readable(name)][column]) == near(value, 3), (measure, name)


SYSTEMS = {
    "tree": TREE,
    "network": ar.examples.double_bridge(),
    "blocks": ar.series(ar.parallel("a", "b"), ar.k_out_of_n(2, ["c", "d", "e"]), "valve"),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_edits_give_pythons_numbers(opened, name):
    system, draw = SYSTEMS[name], random.Random(name)
    page = opened(ar.report(system, ar.failing(0.0012345)).html())
    before = risk(page), cells(page, "importances")
    assert before[0] == near(system.unreliability(ar.failing("0.0012345")))
    for choices in (["1e-15"], ["1e-15", "3.5e-15", "0.001", "0.25"], ["0.999999999999999", "5%"]):
        typed = {x: draw.choice(choices) for x in system.components}
        for component, text in typed.items():
            field(page, component).fill(text)
        assert risk(page) == near(system.unreliability(ar.failing(typed)))
        if risk(page) > 1e-6:
            assert float(page.inner_text("#reliability")) == near(
                system.reliability(ar.failing(typed))
            )
        assert_importances(page, system, ar.failing(typed))
    assert "floats" in page.inner_text("#edited") and page.locator("input.edited").count()
    page.click("#reset")
    assert (risk(page), cells(page, "importances")) == before and page.is_hidden("#edited")
    assert field(page, system.components[0]).input_value() == "0.0012345"


def test_an_importance_far_below_the_risk_keeps_its_digits(opened):
    system = SYSTEMS["blocks"].with_order(["a", "b", "c", "d", "e", "valve"])
    page = opened(ar.report(system, 0.9).html())
    typed = dict.fromkeys(system.components, "1e-15") | {"valve": "0.1"}
    for component, text in typed.items():
        field(page, component).fill(text)
    assert_importances(page, system, ar.failing(typed))


@pytest.mark.parametrize("text", ["", "1.5", "-0.1", "abc", "1e400", "0.1.2"])
def test_what_is_no_probability_gives_no_number(opened, text):
    page = opened(ar.report(ar.series("a", "b"), 0.9).html())
    field(page, "a").fill(text)
    assert page.inner_text("#unreliability") == "unknown"
    assert "a needs probabilities" in page.inner_text("#status")
    assert field(page, "a").get_attribute("aria-invalid") == "true"


def box(page, system, name):
    return page.locator(f'polygon[data-place="{system.components.index(name)}"]').first


def test_failing_components_fails_their_gates(opened):
    power = ar.and_gate("grid", "diesel").named("power")
    system = ar.or_gate(ar.and_gate(power, "battery").named("dark"), "tank")
    page = opened(ar.report(system, "0.1").html())

    def failed():
        script = """() => [...document.querySelectorAll('text')].filter(text => {
            const {x, y} = text.getBBox();
            return [...document.querySelectorAll('polygon.failed')].some(
                shape => shape.isPointInFill(new DOMPoint(x + 2, y + 4)));
        }).map(text => text.textContent)"""
        return set(page.evaluate(script)) - {"AND", "OR", "0.1"}

    box(page, system, "grid").click()
    assert failed() == {"grid"} and "the system works" in page.inner_text("#status")
    box(page, system, "diesel").press("Enter")
    assert failed() == {"grid", "diesel", "power"} and risk(page) == 0.19
    page.get_by_role("button", name="battery", exact=True).press("Space")
    assert failed() == {"grid", "diesel", "power", "battery", "dark", "system fails"}
    assert "the system fails" in page.inner_text("#status") and risk(page) == 1
    box(page, system, "grid").click()
    assert failed() == {"diesel", "battery"}


def test_failing_links_without_probabilities_and_then_a_common_p(opened):
    bridge = ar.examples.bridge()
    page = opened(ar.report(bridge).html())
    for link, outcome in ((("s", "a"), "works"), (("s", "b"), "fails")):
        box(page, bridge, link).click()
        assert f"the system {outcome}" in page.inner_text("#status")
    page.click("#reset")
    page.press("#common", "End")
    assert (
        risk(page) == near(2 * F(1, 10**30)) and page.inner_text("#common-value") == "p = 1 - 1e-15"
    )
    page.press("#common", "Home")
    p = F(page.inner_text("#common-value").removeprefix("p = "))
    assert float(page.inner_text("#reliability")) == near(2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5)


def test_the_slider_of_time(opened):
    laws = {"a": ar.exponential(0.001), "b": ar.weibull(1500, 2)}
    page = opened(ar.report(ar.parallel("a", "b").with_laws(laws)).html())
    page.locator("#time").fill("7")
    t = float(page.inner_text("#time-value").removeprefix("t = "))
    assert t > 0 and risk(page) == near(math.expm1(-t / 1000) * math.expm1(-((t / 1500) ** 2)))


@pytest.mark.parametrize("system", [ar.examples.series_g(), ar.examples.parallel_f()])
def test_the_staircase_and_several_states(opened, system):
    page, is_cut = opened(ar.report(system, level=2).html()), isinstance(system, ar.CutSystem)
    for square in page.locator("[data-states]").all()[::2]:
        square.dispatch_event("click")
        state = [int(k) for k in square.get_attribute("data-states").split(",")]
        level = system.structure([2 - k for k in state] if is_cut else state)
        assert square.inner_text() == str(level) and risk(page) == ((level >= 2) == is_cut)
    page.click("#reset")
    page.fill('input[data-place="0"][data-state="1"]', "0.0012345")
    end = F(page.input_value(f'input[data-place="0"][data-state="{2 * is_cut}"]'))
    masses = [end, F("0.0012345"), 1 - end - F("0.0012345")][:: -1 if is_cut else 1]
    p = system.probabilities | {system.components[0]: ar.pmf(masses)}
    assert risk(page) == near(system.unreliability(p, 2))
    shown = {name: figures for name, *figures in cells(page, "importances")}
    for column, measure in enumerate(MEASURES):
        for name, row in ar.importance(system, p, measure, 2).items():
            for k, value in enumerate(row, 1):
                step = f"{k} to {k - 1}" if is_cut else f"{k - 1} to {k}"
                assert float(shown[f"{name}, from state {step}"][column]) == near(value, 3)


def test_the_truncations_close_in(opened):
    system = ar.examples.double_bridge()
    page = opened(ar.report(system, 0.7).html(), reduced_motion="reduce")
    page.press("#algebra summary", "Enter")
    widths = []
    for _ in cells(page, "bounds"):
        *_, low, _, high = page.inner_text("#order-value").split()
        assert F(low) <= system.unreliability("0.7") <= F(high)
        widths.append(page.locator("#interval").bounding_box()["width"])
        page.press("#order", "ArrowRight")
    assert widths == sorted(widths, reverse=True) and widths[-1] < 3 < 100 < widths[0]


def test_tables_sort_and_still_follow(opened):
    system = ar.series("x10", "x9", "x100")
    page = opened(ar.report(system, ar.failing({"x10": 1e-7, "x9": 0.5, "x100": 0.02})).html())
    page.locator("#importances th button", has_text="criticality").press("Enter")
    assert [row[0] for row in cells(page, "importances")] == ["x10", "x100", "x9"]
    page.locator("#inputs th button", has_text="component").click()
    assert [row[0] for row in cells(page, "inputs")] == ["x9", "x10", "x100"]
    field(page, "x10").fill("0,3")
    assert_importances(page, system, ar.failing({"x10": 0.3, "x9": 0.5, "x100": 0.02}))


def test_a_name_stays_text(opened):
    names = [
        "</script><script>alert(1)</script>",
        '"><img src=x onerror=alert(2)>',
        "<!--&amp;{{1}}",
    ]
    inner = ar.and_gate(*names[:2]).named("</svg><b>", "</text><img src=y>")
    report = ar.report(ar.or_gate(inner, names[2]).named("</title><i>"), 0.1)
    page = opened(report.html())
    assert page.locator("img, b, i").count() == 0 and page.title() == "</title><i>"
    script = "inputs => inputs.map(x => x.dataset.component)"
    assert page.eval_on_selector_all("input[data-component]", script) == names
    page.locator(".fail").first.click()
    assert names[0] in page.inner_text("#status") and "</svg><b>" in page.text_content("svg")
    frame = opened(report._repr_html_()).frame_locator("iframe")
    frame.locator("input[data-component]").last.fill("0")
    assert frame.locator("#unreliability").inner_text() == "0.01"


def test_without_a_script_or_a_diagram_it_still_reads(opened, monkeypatch):
    page = opened(ar.report(TREE, 0.1).html(), java_script_enabled=False)
    assert risk(page) == near(TREE.unreliability("0.1")) and page.is_hidden("#common")
    assert page.is_visible("#importances") and not field(page, "tank").is_editable()
    monkeypatch.setattr(live, "_MOST_BRANCHES", 0)
    page = opened(ar.report(TREE, 0.1).html())
    box(page, TREE, "tank").click()
    assert (
        "the system fails" in page.inner_text("#status") and not field(page, "tank").is_editable()
    )


def test_on_a_phone(opened):
    system = large_tree(3, 30)
    size = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
    page = opened(ar.report(system, 0.0012345).html(), **size)
    page.tap("#algebra summary")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    box(page, system, system.components[5]).tap()
    assert system.components[5] in page.inner_text("#status")
    link = page.locator("svg a").first
    link.tap()
    assert 0 <= page.locator(link.get_attribute("href")).bounding_box()["y"] < 700

"""`report`: a system as a page to hand on."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from html import escape
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from algrel.aliases import Probabilities
from algrel.display.findings import middle_level
from algrel.display.page.contents import contents
from algrel.display.page.subject import Subject
from algrel.errors import InputError
from algrel.notes import witnessed
from algrel.pictures.svg import svg
from algrel.probability.values import Kind
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import printable, show

_FOLDER = Path(__file__).parent
_OPTIONAL = """diagram staircase levels importances times formula truncations ideal numerator
betti""".split()


@dataclass(frozen=True, repr=False)
class Report:
    """A report is one HTML page that needs no server and no network. `report` returns one.

    It shows in a notebook, and `save` writes it to a file.

    Attributes
    ----------
    title
        The system's title, or else the name of its file.
    left_out
        The reason for each part that was too large, by the part's name.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.report(ar.examples.bridge(), 0.9).left_out
    {}
    """

    title: str
    left_out: dict[str, str]
    _html: str

    def html(self) -> str:
        """Give the whole page.

        Returns
        -------
        The text of the file.

        Examples
        --------
        >>> import algrel as ar
        >>> 'id="unreliability">0.19<' in ar.report(ar.series(2), 0.9).html()
        True
        """
        return self._html

    def __repr__(self) -> str:
        return f'<Report: {printable(self.title)}. Write it with ar.save(report, "report.html")>'

    def _repr_html_(self) -> str:
        """In a frame, so that its style and script cannot touch the notebook's."""
        return (
            f'<iframe title="{escape(self.title)}" sandbox="allow-scripts" '
            f'style="width:100%;height:48em;border:1px solid #ccc" srcdoc="{escape(self._html)}">'
            "</iframe>"
        )


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda x: printable(x) if type(x) is str else x,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["svg"] = lambda drawing: Markup(svg(drawing, is_marked=True))
    for name in ("css", "js"):
        environment.globals[name] = Markup((_FOLDER / f"page.{name}").read_text(encoding="utf-8"))
    return environment.get_template("page.html")


def report(
    system: CoherentSystem, p: Probabilities | None = None, level: int | None = None
) -> Report:
    """Make a page about a system, to hand to a reviewer or to play with.

    It has the value and the routes that confirm it, the picture, the inputs, the cuts, the
    importances, the formula and the algebra. In a browser, you can fail components and edit
    probabilities. A part that is too large is left out by name, so that the page comes within half
    a minute. If the system came from `load`, the page says from which file, and how that was read.

    Parameters
    ----------
    system
        The system, of either kind.
    p
        The components' probabilities; by default, any that the system carries.
    level
        The level to go into. By default it is the middle one, or a mission's last phase.

    Returns
    -------
    A `Report`.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.report(ar.examples.get("bridge"), 0.9)
    <Report: example:bridge. Write it with ar.save(report, "report.html")>
    """
    with witnessed() as notes:
        raw = raw_system(system) if p is None else raw_system(system).with_probabilities(p)
    for name, row in raw.rows.items():
        if row.kind in (Kind.ARRAY, Kind.BALL):
            raise InputError(f"component {show(name)}: a report takes no arrays and no balls")
    usual = raw.levels[-1] if raw.model.has_phases else middle_level(raw.levels)
    found = contents(Subject(raw, raw.level(usual if level is None else level)), [*map(str, notes)])
    html = _template().render(dict.fromkeys(_OPTIONAL) | found)
    return Report(found["title"], found["left_out"], html)

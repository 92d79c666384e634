"""What the plots share. Colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NewType

from algrel import text
from algrel.errors import InputError, InputTypeError, MissingExtraError

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:
    Axes = NewType("Axes", object)  # matplotlib is optional

BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
)
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY)
PALE, GREY = "#DCECF6", "#8A8A8A"


def pyplot() -> Any:
    try:
        import matplotlib.pyplot as plt
    except ImportError:
        raise MissingExtraError("plots need matplotlib: pip install matplotlib") from None
    return plt


def axes(ax: Axes | None, size: tuple[float, float] = (6.4, 3.8), **options: Any) -> Axes:
    if ax is None:
        ax = pyplot().figure(figsize=size, layout="constrained").add_subplot(**options)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def plain(name: Hashable, length: int = 30) -> str:
    """A name that matplotlib will not typeset as mathematics."""
    return text.shorten(text.readable(name), length).replace("$", r"\$")


def expect(value: object, kind: Any, what: str) -> None:
    if not isinstance(value, kind):
        raise InputTypeError(f"this plot takes {what}, not {text.show(value)}")


def number(value: Any) -> float:
    try:
        return float(value)
    except TypeError:
        raise InputError(f"a plot needs numbers, not {text.show(value)}") from None


def whole_ticks(axis: Any) -> None:
    axis.set_major_locator(pyplot().MaxNLocator(integer=True))

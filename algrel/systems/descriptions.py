"""The terms in which a model describes itself: as a document to save, and as gates to draw."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from algrel.diagram.gates.circuit import NamedCircuit
from algrel.errors import InputError
from algrel.probability.components import Components
from algrel.systems.words import Words
from algrel.text import show

M = TypeVar("M")  # a model, which stands above this file

Document: TypeAlias = dict[str, Any]  # a model file's data, as docs/formats.md describes it


class Writing(NamedTuple, Generic[M]):
    """What a model needs to write its structure. `inner` writes a whole system inside it."""

    components: Components
    words: Words
    inner: Callable[[M, Components], Document]


class Part(NamedTuple, Generic[M]):
    """A model inside another, where its component i has the place places[i]."""

    model: M
    places: Sequence[int]


class Inner(NamedTuple, Generic[M]):
    """A part at a level. If it is `mirrored`, its dual is meant."""

    model: M
    level: int
    places: Sequence[int]
    mirrored: bool = False


class StatedGates(NamedTuple, Generic[M]):
    """A circuit in which a variable past the components stands for something `inner`."""

    circuit: NamedCircuit
    root: int
    inner: Mapping[int, Inner[M]] = {}


def read_name(value: object) -> Hashable:
    if isinstance(value, list):
        return tuple(map(read_name, value))
    if type(value) not in (str, int, float):
        raise InputError(f"a name is text, a number or a list of those, not {show(value)}")
    return value


def written_name(name: Any) -> Any:
    if isinstance(name, tuple):
        return list(map(written_name, name))
    plain = name.item() if type(name).__module__ == "numpy" else name
    if type(plain) not in (str, int, float) or plain != plain or plain in (1e999, -1e999):
        raise InputError(
            f"the name {show(name)} cannot be saved: use text, numbers or tuples of those"
        )
    return plain

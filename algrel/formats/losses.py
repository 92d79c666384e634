"""The note that a format has no room for some of the user's words."""

from collections.abc import Collection, Hashable
from pathlib import Path

from algrel.formats.files import note
from algrel.systems.parts import names_of_parts
from algrel.systems.raw import RawSystem
from algrel.text import in_a_sentence, listing, show


def note_lost_words(
    path: Path,
    system: RawSystem,
    title: bool = False,
    names: Collection[str] = (),
    labels: Collection[Hashable] = (),
) -> None:
    """The file keeps the title or not, these names of parts, and the labels of these names."""
    words = system.words
    lost = ["the title"] if words.title is not None and not title else []
    if parts := [show(name) for name in names_of_parts(system) if name not in names]:
        lost.append(f"the names of the parts {listing(parts, most=3)}")
    if labelled := [show(name) for name in words.labels if name not in labels]:
        lost.append(f"the labels of {listing(labelled, most=3)}")
    if lost:
        note(path, f"it has no room for {in_a_sentence(lost)}; .toml keeps all the words")
    if words.lost:
        note(path, lost_gates(system))


def lost_gates(system: RawSystem) -> str:
    names = listing([*map(show, system.words.lost)], most=4)
    return f"the names and labels of {names} went when the tree's negations were removed"

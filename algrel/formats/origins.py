"""Giving a system the record of how it was read."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from algrel.formats.files import Checksum
from algrel.formats.sections import section_of, section_of_system
from algrel.formats.tables.reading import Fit
from algrel.notes import witnessed
from algrel.systems.origins import Origin, Reading
from algrel.systems.system import CoherentSystem, raw_system, system_of


def with_origin(
    read: Callable[[], CoherentSystem], place: str, options: Mapping[str, object], about: str = ""
) -> CoherentSystem:
    """A page is passed on, so files go by their names, without their folders."""
    with witnessed() as events:
        system = read()
    files = [*dict.fromkeys(x for x in events if isinstance(x, Checksum))]
    raw, name = raw_system(system), Path(place).name

    def shortened(words: str) -> str:
        for file in files:
            words = words.replace(str(file.path), file.path.name)
        return words

    sections = [section_of(x) for x in events if isinstance(x, Fit)]
    readings: list[Reading] = [(f"{section_of_system(name, system).summary}.", ())]
    readings += [(shortened(x.summary), tuple(x.rows())) for x in sections]
    if options:
        stated = ", ".join(f"{key} = {_stated(value)}" for key, value in options.items())
        readings.insert(1, (shortened(f"It was read with {stated}."), ()))
    notes = dict.fromkeys(shortened(x) for x in events if isinstance(x, str))
    sums = tuple((file.path.name, file.digest) for file in files)
    about = about or (raw.origin.about if raw.origin else "")
    origin = Origin(name, raw.model, raw.rows, sums, tuple(readings), tuple(notes), about)
    return system_of(replace(raw, origin=origin))


def _stated(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)

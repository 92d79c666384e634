"""What each column of a table of sets holds, from its heading and from its cells."""

from algrel.errors import InputError
from algrel.formats.tables.figures import is_figure
from algrel.formats.tables.headers import column_named
from algrel.formats.tables.layouts.set_headers import sides_in
from algrel.formats.tables.layouts.set_names import is_fraction, is_joined, is_label, is_wordy
from algrel.formats.tables.lines import Line
from algrel.formats.tables.reading import Reading
from algrel.headings import is_probability, read_heading, role_of
from algrel.text import show

NUMERIC = ("number", "size", "figure")

_SAMPLE = 2000  # rows
_NAMED = {"event", "set"}
_SHOWN = {"event": "events", "number": "number", "size": "order", "figure": "figure of the set"}


def is_astray(cell: str, role: str) -> bool:
    return role in NUMERIC and (is_wordy(cell) or (role != "figure" and is_fraction(cell)))


def aligned(header: Line, rows: list[Line]) -> Line:
    """A header may stand to the right of its columns, or have no cell for the row numbers."""
    sample, width = rows[:200], len(header.cells)

    def misfits(cells: list[str]) -> int:
        roles = [*map(role_of, cells)]
        places = [i for i, role in enumerate(roles) if role in _NAMED]
        astray = sum(is_astray(*pair) for line in sample for pair in zip(line.cells, roles))
        chances = [i for i, text in enumerate(cells) if is_probability(read_heading(text))]
        astray += sum(
            x.text(i).isdecimal() and x.text(i) not in "01" for x in sample for i in chances
        )
        return astray + all(not line.text(i) for line in sample for i in places)

    are_numbered = all(
        len(x.cells) == width + 1 and x.cells[0] == str(i) and is_wordy(x.cells[1])
        for i, x in enumerate(sample, 1)
    )
    if are_numbered and role_of(header.cells[0]) in _NAMED:
        return header._replace(cells=["No", *header.cells])
    shifted = header.cells[header.cells.index(header.filled[0]) :]
    return header._replace(cells=min(header.cells, shifted, key=misfits))


def roles_under(header: Line, reading: Reading) -> list[str]:
    """For each column: "event", "number", "size", "figure" or "comment"."""
    roles, sample = _as_headed(header, reading), reading.rows[:_SAMPLE]
    columns = [[cell for x in sample if (cell := x.text(i))] for i in range(len(roles))]
    for i, cells in enumerate(columns):
        if roles[i] in ("other", "") and 2 * sum(map(is_fraction, cells)) > len(cells):
            roles[i] = "figure"
        if not roles[i] and not cells and _NAMED & {*roles[:i]} and any(roles[i:]):
            _leave_table_beside(reading, i, len(roles))
            del roles[i:], columns[i:]
            break
    is_ragged = any(len(line.cells) > len(roles) for line in reading.rows)
    for i, cells in enumerate(columns):
        later = {role for role, rest in zip(roles[i + 1 :], columns[i + 1 :]) if rest}
        are_words = not any(cell.isdecimal() for x in sample for cell in x.cells[i + 1 :])
        later |= {""} if is_ragged and (are_words or cells[:3] == ["1", "2", "3"]) else set()
        if _labels_the_rows(roles, i, cells, later):
            roles[i] = "number"
        if roles[i] in _NAMED:
            break
    _check_which_are_events(header, roles, columns)
    unknown = "comment" if _NAMED & {*roles} else "event"
    roles = [{"set": "event", "": "event", "other": unknown}.get(role, role) for role in roles]
    if "event" not in roles and not is_ragged:
        raise InputError(f"line {header.number}: no column holds the events: head one Events")
    reading.roles |= {i: _SHOWN[role] for i, role in enumerate(roles) if role in _SHOWN}
    reading.rest = "events"
    return roles if "event" in roles else [*roles, "event"]


def _leave_table_beside(reading: Reading, start: int, end: int) -> None:
    reason = "another table, beside the sets"
    reading.leave_columns(range(start, end), reason)
    reading.leave(
        [line for line in reading.rows if not any(line.cells[:start])], reason, quiet=True
    )
    reading.rows = [line._replace(cells=line.cells[:start]) for line in reading.rows]


def _as_headed(header: Line, reading: Reading) -> list[str]:
    roles = [*map(role_of, header.cells)]
    sides = [sides_in([text]) for text in header.cells]
    if {side := reading.options["holds"]} in sides:
        roles = ["comment" if spoken - {side} else role for role, spoken in zip(roles, sides)]
    asked = {role_of(str(meaning)): x for meaning, x in reading.asked.columns.items()}
    if "other" in asked:
        known = "cut set, path set, events, number, order, probability or comment"
        raise InputError(f"a column can hold the {known}, but not {show([*reading.asked.columns])}")
    if _NAMED & asked.keys():
        roles = [role if role in NUMERIC else "comment" for role in roles]
    for role, column in asked.items():
        roles[column_named(column, header.cells, len(roles))] = role.replace("set", "event")
    return roles


def _labels_the_rows(roles: list[str], i: int, cells: list[str], later: set[str]) -> bool:
    """A column headed Cut set may hold only the sets' labels, if `later` ones have events."""
    if roles[i] not in ("set", "other", "") or not cells:
        return False
    labels = [*filter(is_label, cells)]
    are_labels = 2 * len(labels) > len(cells) or labels == ["1"]
    are_distinct = len(set(cells)) == len(cells)
    if later & _NAMED:
        return are_labels or (are_distinct and not any(map(is_joined, cells)))
    is_counted = labels[:2] in (["0", "1"], ["1", "2"]) and not any(map(is_fraction, cells))
    may_be_labels = are_labels if roles[i] == "set" else is_counted
    return may_be_labels and are_distinct and "number" not in roles and bool(later & {"other", ""})


def _check_which_are_events(header: Line, roles: list[str], columns: list[list[str]]) -> None:
    """Beside a column of whole sets, another may add to them. Their order would show that."""
    others = [i for i, role in enumerate(roles) if role in ("other", "event") and columns[i]]
    joined = [i for i in others if any(is_joined(x) and not is_figure(x) for x in columns[i])]
    has_sets = "set" in roles or ("event" not in roles and joined and len(others) > 1)
    if has_sets and others and "size" not in roles and not {"event", "other"} <= {*roles}:
        raise InputError(
            f"line {header.number}: cannot tell whether the column {show(header.text(others[0]))} "
            "belongs to the sets: name the one that holds them with `columns` (--column "
            "'cut set=NAME'), or head all their columns Event"
        )

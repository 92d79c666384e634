"""The lines around a list of sets, where any text at all could be the name of an event."""

import re
from itertools import pairwise, takewhile

from algrel.errors import InputError
from algrel.formats.tables.figures import is_figure
from algrel.formats.tables.layouts.set_headers import as_header, is_no_event, sides_in
from algrel.formats.tables.layouts.set_names import LABEL, ONE_NAME, is_joined
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import is_prose
from algrel.formats.tables.reading import Reading

_SECTION = re.compile(
    r"(?i)(.*\b(order|size) [0-9]+|\w+(st|nd|rd|th) order|(single|double|triple) [\w ]*failures):?"
)
_MARKED_EVENT = re.compile(r"%[^\W\d]\S*( ?\*.*)?")  # as initiating events are in some tools
_REPORT_WORDS = (
    "generated|printed|exported|created|report|study|analysis|results|page|version|copyright"
    "|(cut|path) ?sets|[0-9]{4}-[0-9]{2}-[0-9]{2}"
)
_OF_A_REPORT = re.compile(
    rf"(?i)(?!{LABEL}\s*[:=])([^\W\d][\w ]{{2,}}: |(?=.* ).*\b({_REPORT_WORDS})\b)"
)
_MOST_REMARKS = 4  # at each end


def leave_interruptions(reading: Reading, side: str) -> None:
    """Comments, and the headings of pages and of sections. A second table is refused."""
    comments = [line for line in reading.rows if line.is_comment]
    reading.leave_comments([x for x in comments if not _MARKED_EVENT.fullmatch(x.cells[0])])
    reading.doubt([line for line in reading.rows if line.is_comment], "a comment")
    rows, headings = reading.rows, []
    for i, line in enumerate(rows):
        text = line.cells[0] if len(line.cells) == 1 else ""
        is_heading = " " in text and "*" not in text and _is_heading(text)
        if is_heading or (reading.header and line.cells == reading.header.cells):
            headings.append(line)
        follows_a_gap = i > 0 and line.number > rows[i - 1].number + 1
        second = (
            follows_a_gap and line not in headings[-1:] and as_header(line, rows[i + 1 : i + 6])
        )
        if (second and second.is_firm) or (i and is_heading and sides_in([text]) - {side}):
            raise InputError(f"line {line.number} heads a second table: keep one in a sheet")
    reading.leave(headings, "a heading")


def _is_heading(text: str) -> bool:
    return bool(_SECTION.fullmatch(text)) or (is_no_event(text) and bool(sides_in([text])))


def leave_remarks(reading: Reading, titles_too: bool = False) -> None:
    """A line at an end is no set if two things set it apart, and is in doubt if one does.

    They are a blank line, the words of a report, and spaces where the names have none. Prose
    counts twice among sets whose names are parted by spaces.
    """
    rows, left = reading.rows, reading.left_lines
    bottom, is_bottom_apart = _edge(rows[::-1], left)
    top, is_top_apart = _edge(rows, left) if titles_too else ([], False)
    core = [line for line in rows[:200] if line not in top and line not in bottom]
    spaced = [cell for line in core for cell in line.cells if re.search(r"\w \w", cell)]
    spaces_part = (
        bool(spaced) and all(map(_is_lone, core)) and not any(map(ONE_NAME.search, spaced))
    )
    words = {word for line in core for word in line.filled[0].split()}
    ends = ((bottom, is_bottom_apart, "a footer"), (top, is_top_apart, "a title"))
    for lines, is_apart, what in ends:
        for line in lines:
            text = " ".join(line.filled)
            has_spaces = bool(core) and not spaced and " " in line.filled[0]
            is_wordy = spaces_part and is_prose(text)
            is_of_names = "_" in text or not words.isdisjoint(text.split())
            signs = is_apart + _is_reported(line) + has_spaces + is_wordy * (2 - is_of_names)
            is_short = what == "a footer" and not _is_reported(line) and len(text.split()) < 4
            if signs < 1 + is_short or _shares_a_name(line, core) or reading.rows == [line]:
                break
            if signs > 1:
                reading.presume([line], f"{what}, which is unlike the sets")
            else:
                reading.doubt([line], what)


def _is_lone(line: Line) -> bool:
    return len(line.filled) == 1 and not is_joined(line.filled[0])


def _is_reported(line: Line) -> bool:
    return "*" not in line.filled[0] and bool(_OF_A_REPORT.match(line.filled[0]))


def _is_remark(line: Line) -> bool:
    """Whether its words alone allow it."""
    has_data = any("*" in cell or is_figure(cell) for cell in line.filled)
    return _is_reported(line) or (is_prose(line.filled[0]) and not has_data)


def _edge(rows: list[Line], left: set[int]) -> tuple[list[Line], bool]:
    """The first lines that may be remarks, and whether a blank line sets them apart."""
    steps = (sorted((a.number, b.number)) for a, b in pairwise(rows[:200]))
    gaps = [i for i, (a, b) in enumerate(steps, 1) if b > a + 1 and a + 1 not in left]
    block = rows[: gaps[0]] if 0 < len(gaps) < 3 and gaps[0] <= _MOST_REMARKS else []
    is_text = len(block) == 1 or any(map(_is_remark, block))
    if is_text and all(_is_lone(line) or _is_remark(line) for line in block):
        return block, True
    return [*takewhile(_is_remark, rows[: min(_MOST_REMARKS, len(rows) - 1)])], False


def _shares_a_name(line: Line, others: list[Line]) -> bool:
    names = {name.strip() for x in others for cell in x.filled for name in cell.split("*")}
    return any(cell in names and not is_figure(cell) for cell in line.filled)

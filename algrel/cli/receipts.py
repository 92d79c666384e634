"""The command `read`."""

from typing import Any

from algrel.cli.inputs import options_of_load, read_model
from algrel.cli.printer import Printer
from algrel.formats.loading import is_table
from algrel.formats.receipts import readings_of, receipt_of
from algrel.formats.sections import section_of_system


def print_receipt(model: str, flags: dict[str, Any], out: Printer) -> None:
    if model.startswith("example:"):
        sections, notes = [section_of_system(model, read_model(model, **flags))], list[str]()
    else:
        table = next(filter(is_table, flags["p"]), None)
        options = options_of_load(flags) | {"probabilities": table}
        sections, notes = readings_of([model, *flags["more"]], options)
    out.line(repr(receipt_of(sections, notes)))
    out.data["files"] = [
        {
            "summary": section.summary,
            "columns": [dict(zip(("place", "heading", "role"), row)) for row in section.columns],
            "first": section.items,
            "count": section.count,
            "set_aside": [dict(zip(("place", "text", "reason"), row)) for row in section.left],
        }
        for section in sections
    ]
    out.data |= {"notes": notes} if notes else {}

"""Another command on the model that this one was given, as the user would type it."""

import shlex
from collections.abc import Mapping
from typing import Any

import click

from algrel.cli.inputs import MODEL_OPTIONS


def command_line(command: str, own: list[str], changes: Mapping[str, Any]) -> str:
    """`own` are that command's flags, and `changes` replace some of the model's options."""
    context = click.get_current_context()
    given = {**context.params, **changes}
    words = ["algrel", command, given["model"]]
    for option in context.command.params:
        name = option.name or ""
        value = given[name] if name in MODEL_OPTIONS or name.startswith("max_") else None
        if value is True:
            words.append(option.opts[0])
        elif value is not None and value is not False:
            for item in value if isinstance(value, tuple | list) else [value]:
                words += [option.opts[0], str(item)]
    return shlex.join([*words, *own])

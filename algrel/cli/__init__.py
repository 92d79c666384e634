"""The `algrel` command. Commands import their work only when they run, so that help is instant."""

from algrel.cli.commands import main

__all__ = ["main"]

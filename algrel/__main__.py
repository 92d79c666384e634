"""`python -m algrel`."""

from algrel.cli.commands import main

main()

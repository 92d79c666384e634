"""`python -m algrel`."""

from algrel.cli import main

main()

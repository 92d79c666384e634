"""The best design within budgets. `diagram/choices/` has the search."""

"""The best choice of one option for each variable, within budgets."""

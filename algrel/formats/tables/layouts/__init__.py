"""The ways in which a table may be laid out. Each turns the cells into a meaning, or cannot."""

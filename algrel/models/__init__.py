"""Ways to state a system. Each builds the diagram directly, and never lists paths."""

"""State machines: their diagrams, their loops, and bounds from runs that forget."""

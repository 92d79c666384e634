"""Monotone circuits, and the two ways to build their diagrams."""

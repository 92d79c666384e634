"""Kernels on graphs: orders, sweeps, and what a sweep remembers. Integers only."""

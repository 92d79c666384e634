"""Coherent systems: nested ideals with named components, their reliability and its bounds."""

"""Formulas: straight-line programs from diagrams, and closed forms from machines that repeat."""

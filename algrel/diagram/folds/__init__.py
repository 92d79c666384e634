"""Passes over a diagram that give a probability, a polynomial, derivatives or a distribution."""

"""Monomial ideals: arithmetic, the Hilbert numerator, the Alexander dual and free resolutions."""

"""Ideals and polynomials, as computer-algebra systems read and write them."""

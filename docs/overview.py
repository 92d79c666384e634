"""Draws the README's picture."""

from pathlib import Path

import matplotlib.pyplot as plt

import algrel as ar

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.2), layout="constrained")
system = ar.PathSystem([(4, 0), (2, 1), (1, 3)], (5, 4), ["pump", "boiler"])
ar.plot.staircase(system, ax=left).set_title("A system is a monomial ideal")
bounds = ar.examples.double_bridge().reliability_bounds(0.6, resolution="taylor", side="cuts")
ar.plot.bounds(bounds, ax=right).set_title("A resolution gives bounds")
figure.savefig(Path(__file__).with_suffix(".png"), dpi=90)

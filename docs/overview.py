"""Draws the pictures of the README and of the manual."""

from pathlib import Path

import matplotlib.pyplot as plt

import algrel as ar

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.2), layout="constrained")
system = ar.PathSystem([(4, 0), (2, 1), (1, 3)], (5, 4), ["pump", "boiler"])
ar.plot.staircase(system, ax=left).set_title("A system is a monomial ideal")
bounds = ar.examples.double_bridge().reliability_bounds(0.6, resolution="taylor", side="cuts")
ar.plot.bounds(bounds, ax=right).set_title("A resolution gives bounds")
figure.savefig(Path(__file__).with_suffix(".png"), dpi=90)

plant = ar.series("tank", ar.k_out_of_n(2, ["pump1", "pump2", "pump3"]), "valve")
figure, axes = plt.subplots(2, 2, figsize=(10, 8), height_ratios=(2, 3), layout="constrained")
ar.plot.blocks(plant, ax=axes[0, 0]).set_title("blocks")
ar.plot.fault_tree(plant, ax=axes[0, 1]).set_title("fault_tree")
ar.plot.network(ar.examples.bridge(), ax=axes[1, 0]).set_title("network")
ar.plot.diagram(ar.k_out_of_n(2, ["x", "y", "z"]), ax=axes[1, 1]).set_title("diagram")
figure.savefig(Path(__file__).with_name("pictures.png"), dpi=90)

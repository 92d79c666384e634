"""Plots with matplotlib, which is the extra `plot`. Each takes an `Axes` as `ax`, and returns it.

>>> import algrel as ar
>>> ar.plot.reliability({"bridge": ar.examples.bridge()}).get_ylabel()
'system reliability'
"""

from algrel.display.plot.charts import bounds, importance, reliability, summands
from algrel.display.plot.demand import adequacy
from algrel.display.plot.designs import tradeoff
from algrel.display.plot.networks import network
from algrel.display.plot.roots import roots
from algrel.display.plot.staircases import staircase
from algrel.display.plot.structures import blocks, diagram, fault_tree
from algrel.display.plot.trees import tree

__all__ = [
    "adequacy",
    "blocks",
    "bounds",
    "diagram",
    "fault_tree",
    "importance",
    "network",
    "reliability",
    "roots",
    "staircase",
    "summands",
    "tradeoff",
    "tree",
]

"""A squarefree ideal in the fewest variables, with powers in their place.

Say that x comes before y if every generator with y has x too. A generator then has an initial piece
of any chain, so the chain can be one variable whose exponent is the length of that piece. The
fewest chains that cover the variables come from a maximum matching, by Dilworth's theorem.
"""

import numpy as np

from algrel.algebra.raw import RawIdeal
from algrel.algebra.variables import Variables
from algrel.limits import check, recursion


def fewest_chains(ideal: RawIdeal) -> list[list[int]]:
    import networkx as nx

    twins: dict[int, list[int]] = {}  # the variables that have the same generators, as bits
    for v in np.flatnonzero(ideal.corner).tolist():
        bits = int.from_bytes(np.packbits(ideal.matrix[:, v]).tobytes(), "big")
        twins.setdefault(bits, []).append(v)
    holders, used = list(twins), list(twins.values())
    work = len(used) ** 2 * (1 + ideal.count // 2000)
    check("steps", work, "steps to compare the variables", "Depolarize the parts separately.")
    order = sorted(range(len(used)), key=lambda v: -holders[v].bit_count())
    graph = nx.Graph()
    graph.add_nodes_from(order)
    for place, x in enumerate(order):
        graph.add_edges_from((x, ~y) for y in order[place + 1 :] if not holders[y] & ~holders[x])
    with recursion(2 * len(order)):
        matching = nx.bipartite.hopcroft_karp_matching(graph, order)
    chains = [[x] for x in range(len(used)) if ~x not in matching]
    for chain in chains:
        while chain[-1] in matching:
            chain.append(~matching[chain[-1]])
    return [[v for x in chain for v in used[x]] for chain in chains]


def depolarized(ideal: RawIdeal, chains: list[list[int]]) -> RawIdeal:
    """Each new variable has the name of the first in its chain."""
    old = ideal.variables
    rows = np.zeros(
        (ideal.count, len(chains)), np.min_scalar_type(max(map(len, chains), default=0))
    )
    for column, chain in zip(rows.T, chains):
        column[:] = ideal.matrix[:, chain].sum(axis=1)
    names = tuple(old.names[chain[0]] for chain in chains)
    return RawIdeal(Variables(names, True, old.symbols), rows)

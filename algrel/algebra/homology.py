"""Reduced homology of a simplicial complex, whose faces are sets of vertices held as bits.

The complex is shrunk first, by steps that keep its homotopy type. Then faces are paired off, as in
discrete Morse theory; only if unpaired ones remain in neighbouring dimensions are matrices needed.
"""

from collections.abc import Iterable
from functools import reduce
from operator import and_, or_

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat

from algrel.algebra.polarization import bits
from algrel.algebra.tree import holders_of
from algrel.algebra.vectors import whole_number
from algrel.errors import InputError
from algrel.limits import check, recursion

_ADVICE = "The Mayer-Vietoris ranks bound the Betti numbers from above."

# With this few vertices, pairing off all the faces is quicker than shrinking the complex.
_SMALL = 12


def read_characteristic(value: object) -> int:
    """FLINT aborts on a modulus that is composite or does not fit a word."""
    number = whole_number(value, "the characteristic", most=2**63 - 1)
    if number and not fmpz(number).is_prime():
        raise InputError(f"the characteristic must be 0 or a prime, not {number}")
    return number


class Homology:
    def __init__(self, characteristic: int) -> None:
        self._characteristic = characteristic
        self._known: dict[frozenset[int], dict[int, int]] = {}
        self._lacking: dict[int, list[int]] = {}

    def ranks(self, faces: Iterable[int]) -> dict[int, int]:
        """{dimension + 1: rank} for the complex of these faces and their subsets."""
        facets = _maximal(faces)
        if reduce(and_, facets):  # a cone
            return {}
        if facets == [0]:
            return {0: 1}
        while True:
            # The nerve of the facets has the same homology, and its facets are our vertices.
            size = len(facets), reduce(or_, facets).bit_count()
            nerve = _maximal(holders_of(facets).values())
            if size[0] <= _SMALL or (len(nerve) == size[1] and size[0] <= size[1]):
                return self._paired(frozenset(nerve), size[0])
            facets = nerve

    def _paired(self, facets: frozenset[int], n: int) -> dict[int, int]:
        if facets in self._known:
            return self._known[facets]
        check("steps", (1 << n) // 8, "faces of a Koszul complex", _ADVICE)
        # A set of faces is an int with one bit for each; lacking[v] is the faces without v.
        if n not in self._lacking:
            self._lacking[n] = [_lacking(v, n) for v in range(n)]
        lacking = self._lacking[n]
        faces = sum(1 << facet for facet in facets)
        for v in range(n):
            faces |= faces >> (1 << v) & lacking[v]
        pairs = []  # pairs[v]: the faces that are paired with themselves plus v
        for v in range(n):
            pairs.append(faces >> (1 << v) & faces & lacking[v])
            faces ^= pairs[v] | pairs[v] << (1 << v)
        unpaired: dict[int, list[int]] = {}
        for face in _members(faces):
            unpaired.setdefault(face.bit_count(), []).append(face)
        found = {size: len(group) for size, group in unpaired.items()}
        for size in unpaired.keys() & {size + 1 for size in unpaired}:
            cancelled = self._boundary_rank(unpaired[size], unpaired[size - 1], pairs)
            found[size] -= cancelled
            found[size - 1] -= cancelled
        self._known[facets] = found
        return found

    def _boundary_rank(self, faces: list[int], smaller: list[int], pairs: list[int]) -> int:
        """In the complex of the unpaired faces, where a paired one stands for the rest of its
        partner's boundary.
        """
        check("terms", len(faces) * len(smaller), "entries of a boundary matrix", _ADVICE)
        tables = [paired.to_bytes((1 << len(pairs)) // 8 + 1, "little") for paired in pairs]
        chains: dict[int, dict[int, int]] = {face: {j: 1} for j, face in enumerate(smaller)}
        steps = 0

        def boundary(face: int, without: int = -1) -> dict[int, int]:
            nonlocal steps
            total: dict[int, int] = {}
            flip = without >= 0 and (face & (1 << without) - 1).bit_count() % 2 == 0
            for position, v in enumerate(bits(face)):
                if v == without:
                    continue
                side = face ^ 1 << v
                if side not in chains:
                    partners = (u for u, t in enumerate(tables) if t[side >> 3] >> (side & 7) & 1)
                    u = next(partners, None)
                    chains[side] = {} if u is None else boundary(side | 1 << u, u)
                sign = -1 if (position + flip) % 2 else 1
                for j, c in chains[side].items():
                    total[j] = total.get(j, 0) + sign * c
            steps += 1 + len(total) // 4
            check("steps", steps, "steps to reduce a Koszul complex", _ADVICE)
            return {j: c for j, c in total.items() if c}

        shape, modulus = (len(faces), len(smaller)), self._characteristic
        matrix = nmod_mat(*shape, modulus) if modulus else fmpz_mat(*shape)
        with recursion(1 << min(len(pairs), 24)):
            for i, face in enumerate(faces):
                for j, c in boundary(face).items():
                    matrix[i, j] = c
        return int(matrix.rank())


def _maximal(faces: Iterable[int]) -> list[int]:
    facets: list[int] = []
    for face in sorted(faces, reverse=True):  # a superset is a larger int
        for facet in facets:
            if face | facet == facet:
                break
        else:
            facets.append(face)
    return facets


def _lacking(v: int, n: int) -> int:
    pattern = (1 << (1 << v)) - 1
    for higher in range(v + 1, n):
        pattern |= pattern << (1 << higher)
    return pattern


def _members(faces: int) -> list[int]:
    if faces.bit_count() < 16:
        return list(bits(faces))
    octets = np.frombuffer(faces.to_bytes(faces.bit_length() // 8 + 1, "little"), np.uint8)
    return list(np.flatnonzero(np.unpackbits(octets, bitorder="little")).tolist())

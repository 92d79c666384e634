"""Reduced homology of a simplicial complex, whose faces are sets of vertices held as bits.

The complex is shrunk first, by steps that keep its homotopy type. Then faces are paired off, as in
discrete Morse theory; only if unpaired ones remain in neighbouring dimensions are matrices needed.
"""

from collections import Counter
from collections.abc import Iterable
from functools import reduce
from operator import and_, or_

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat

from algrel.algebra.polarization import bits
from algrel.algebra.tree import holders_of
from algrel.algebra.vectors import whole_number
from algrel.errors import InputError
from algrel.limits import check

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
        relative = 0
        for v in range(n):
            pairs = faces >> (1 << v) & faces & lacking[v]
            faces ^= pairs | pairs << (1 << v)
            if v == 0:
                relative = faces  # the complex modulo the star of a vertex: the same homology
        found = dict(Counter(face.bit_count() for face in _members(faces)))
        doubtful = [size for size in found if size - 1 in found]
        if doubtful:
            cells: dict[int, list[int]] = {}
            for face in _members(relative):
                cells.setdefault(face.bit_count(), []).append(face)
            # The pairs account for this much of the rank of each boundary map.
            paired = {0: 0}
            for size in range(max(cells) + 1):
                paired[size + 1] = len(cells.get(size, ())) - found.get(size, 0) - paired[size]
            for size in doubtful:
                cancelled = self._boundary_rank(cells[size], cells[size - 1]) - paired[size]
                found[size] -= cancelled
                found[size - 1] -= cancelled
        self._known[facets] = found
        return found

    def _boundary_rank(self, faces: list[int], smaller: list[int]) -> int:
        check("terms", len(faces) * len(smaller), "entries of a boundary matrix", _ADVICE)
        column = {face: j for j, face in enumerate(smaller)}
        shape, modulus = (len(faces), len(smaller)), self._characteristic
        matrix = nmod_mat(*shape, modulus) if modulus else fmpz_mat(*shape)
        for i, face in enumerate(faces):
            for position, v in enumerate(bits(face)):
                if (j := column.get(face ^ 1 << v)) is not None:
                    matrix[i, j] = -1 if position % 2 else 1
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

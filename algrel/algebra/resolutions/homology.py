"""Reduced homology of a simplicial complex, whose faces are sets of vertices held as bits.

The complex is shrunk first, by steps that keep its homotopy type. Then faces are paired off, as in
discrete Morse theory; only if unpaired ones remain in neighbouring dimensions are matrices needed.

A set of faces is an int too, with bit f for the face f. Two points, 0b01 and 0b10, and the empty
face are the set 0b0111. Vertex 0 pairs the empty face with 0b01, which leaves 0b0100: the one face
0b10, so the homology has rank 1 in dimension 0.
"""

from collections.abc import Iterable
from functools import reduce
from operator import and_, or_

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat

from algrel.algebra.resolutions.colons import holders_of
from algrel.algebra.vectors import whole_number
from algrel.diagram.bits import bits
from algrel.errors import InputError
from algrel.limits import check, recursion
from algrel.tuning import BettiNumbers

_ADVICE = "The Mayer-Vietoris ranks bound the Betti numbers from above."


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
            shrunk = len(nerve) == size[1] and size[0] <= size[1]
            if shrunk or size[0] <= BettiNumbers.FEW_VERTICES:
                return self._by_pairing(frozenset(nerve), size[0])
            facets = nerve

    def _by_pairing(self, facets: frozenset[int], n: int) -> dict[int, int]:
        if facets in self._known:
            return self._known[facets]
        check("steps", (1 << n) // 8, "faces of a Koszul complex", _ADVICE)
        if n not in self._lacking:
            self._lacking[n] = [_lacking(v, n) for v in range(n)]
        lacking = self._lacking[n]
        pairs, unpaired = _pair_off(_all_faces(facets, lacking), lacking)
        found = {size: len(group) for size, group in unpaired.items()}
        for size in unpaired.keys() & {size + 1 for size in unpaired}:
            cancelled = self._boundary_rank(unpaired[size], unpaired[size - 1], pairs)
            found[size] -= cancelled
            found[size - 1] -= cancelled
        self._known[facets] = found
        return found

    def _boundary_rank(self, faces: list[int], smaller: list[int], pairs: list[int]) -> int:
        """The rank of the boundary map from some unpaired faces to those one vertex smaller."""
        check("terms", len(faces) * len(smaller), "entries of a boundary matrix", _ADVICE)
        shape, modulus = (len(faces), len(smaller)), self._characteristic
        matrix = nmod_mat(*shape, modulus) if modulus else fmpz_mat(*shape)
        morse = _MorseComplex(smaller, pairs)
        with recursion(2 << min(len(pairs), 24)):
            for i, face in enumerate(faces):
                for j, coefficient in morse.boundary(face).items():
                    matrix[i, j] = coefficient
        return int(matrix.rank())


def _all_faces(facets: Iterable[int], lacking: list[int]) -> int:
    """The set of the facets' subsets. Taking v out of a face moves its bit down by 2^v."""
    faces = sum(1 << facet for facet in facets)
    for v, without_v in enumerate(lacking):
        faces |= faces >> (1 << v) & without_v
    return faces


def _pair_off(faces: int, lacking: list[int]) -> tuple[list[int], dict[int, list[int]]]:
    """For each vertex v in turn, pair the faces that are left and differ only in v.

    Returns, for each v, the set of the smaller faces of its pairs; and the unpaired ones by size.
    """
    pairs = []
    for v, without_v in enumerate(lacking):
        pairs.append(faces >> (1 << v) & faces & without_v)
        faces ^= pairs[v] | pairs[v] << (1 << v)
    unpaired: dict[int, list[int]] = {}
    for face in _members(faces):
        unpaired.setdefault(face.bit_count(), []).append(face)
    return pairs, unpaired


class _MorseComplex:
    """Boundaries as chains {position among the unpaired faces: coefficient}."""

    def __init__(self, unpaired: list[int], pairs: list[int]) -> None:
        self._chains: dict[int, dict[int, int]] = {face: {j: 1} for j, face in enumerate(unpaired)}
        # Looking up one bit is quick in bytes, and slow in a long int.
        self._pairs = [paired.to_bytes((1 << len(pairs)) // 8 + 1, "little") for paired in pairs]
        self._steps = 0

    def boundary(self, face: int, without: int = -1, sign: int = 1) -> dict[int, int]:
        """`sign` times the alternating sum of the face's sides, but the one opposite `without`."""
        total: dict[int, int] = {}
        chains = self._chains
        for v in bits(face):
            if v != without:
                side = face ^ 1 << v
                if side not in chains:
                    chains[side] = self._in_place_of(side)
                for j, coefficient in chains[side].items():
                    total[j] = total.get(j, 0) + sign * coefficient
            sign = -sign
        self._steps += 1 + len(total) // 4
        check("steps", self._steps, "steps to reduce a Koszul complex", _ADVICE)
        return {j: coefficient for j, coefficient in total.items() if coefficient}

    def _in_place_of(self, face: int) -> dict[int, int]:
        """The smaller face of a pair stands for the rest of its partner's boundary, which must
        cancel it. The larger face of a pair stands for nothing.
        """
        for v, paired in enumerate(self._pairs):
            if paired[face >> 3] >> (face & 7) & 1:
                earlier_vertices = (face & (1 << v) - 1).bit_count()
                return self.boundary(face | 1 << v, v, 1 if earlier_vertices % 2 else -1)
        return {}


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
    """The set of all faces on n vertices that do not have the vertex v."""
    pattern = (1 << (1 << v)) - 1
    for higher in range(v + 1, n):
        pattern |= pattern << (1 << higher)
    return pattern


def _members(faces: int) -> list[int]:
    if faces.bit_count() < BettiNumbers.FEW_FACES:
        return list(bits(faces))
    octets = np.frombuffer(faces.to_bytes(faces.bit_length() // 8 + 1, "little"), np.uint8)
    return list(np.flatnonzero(np.unpackbits(octets, bitorder="little")).tolist())

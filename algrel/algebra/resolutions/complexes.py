"""Resolutions with their maps.

A basis element has a multidegree, which is a polarized monomial. A map keeps multidegrees, so each
entry is a number times the quotient of two of them, and only the number is held. Degree 0 maps to
the ring, whose one basis element is 0.

The ideal (x, y) has the degrees [[x, y], [xy]] and the maps [[{0: 1}, {0: 1}], [{0: 1, 1: -1}]]:
its syzygy is y e_x - x e_y.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import zip_longest
from operator import or_
from typing import Any, NamedTuple, TypeAlias

from algrel.diagram.core import Vector
from algrel.limits import progress

Chain: TypeAlias = dict[int, Any]  # the coefficient of each basis element that occurs
Face: TypeAlias = tuple[int, ...]  # generators, in rising order


class Complex(NamedTuple):
    degrees: list[list[int]]
    maps: list[list[Chain]]  # maps[i][j] is the image of the element j in homological degree i

    def shifted(self, monomial: int) -> "Complex":
        """The resolution of the ideal's multiple by a monomial in other variables."""
        return Complex([[d | monomial for d in module] for module in self.degrees], self.maps)

    def kept(self, orders: Sequence[Sequence[int]]) -> "Complex":
        """With only these elements of each module, in this order."""
        places = [{0: 0}, *({old: new for new, old in enumerate(order)} for order in orders)]
        degrees = [
            [module[j] for j in order] for module, order in zip(self.degrees, orders) if order
        ]
        maps = [
            [{below[k]: c for k, c in images[j].items() if k in below} for j in order]
            for images, order, below in zip(self.maps, orders, places)
            if order
        ]
        return Complex(degrees, maps)

    def sorted(self, vectors: Callable[[list[int]], Sequence[Vector]]) -> "Complex":
        keys = map(vectors, self.degrees)
        return self.kept([sorted(range(len(x)), key=x.__getitem__, reverse=True) for x in keys])


def principal(monomial: int) -> Complex:
    return Complex([[monomial]], [[{0: 1}]])


def simplicial(generators: Sequence[int], levels: Iterable[Sequence[Face]]) -> Complex:
    """The part of the Taylor complex on some faces, given by size from the vertices up."""
    found, places = Complex([], []), {Face(): 0}
    for faces in levels:
        found.degrees.append([reduce(or_, (generators[g] for g in face)) for face in faces])
        sides = ([face[:k] + face[k + 1 :] for k in range(len(face))] for face in faces)
        found.maps.append([{places[x]: (-1) ** k for k, x in enumerate(own)} for own in sides])
        places = {face: j for j, face in enumerate(faces)}
    return found


def _plus(chain: Chain, factor: Any, other: Chain) -> Chain:
    total = chain | {k: chain.get(k, 0) + factor * c for k, c in other.items()}
    return {k: c for k, c in total.items() if c}


def cone(first: Complex, second: Complex, meet: Complex) -> Complex:
    """The resolution of a sum of two ideals, from theirs and that of their intersection."""
    degrees = zip_longest(first.degrees, second.degrees, [[], *meet.degrees], fillvalue=list[int]())
    into_first, into_second = _lifted(meet, first), _lifted(meet, second)
    found, starts = Complex([], []), (0, 0, 0)
    for i, (a, b, c) in enumerate(degrees):
        progress("joining resolutions", i, len(meet.degrees) + 1)
        images = [*first.maps[i]] if a else []
        images += [_moved(second.maps[i][j], starts[1], 1) for j in range(len(b))]
        for j in range(len(c)):
            image = into_first[i - 1][j] | _moved(into_second[i - 1][j], starts[1], -1)
            images.append(image | _moved(meet.maps[i - 1][j], starts[2], -1) if i > 1 else image)
        found.degrees.append(a + b + c)
        found.maps.append(images)
        starts = (0, len(a), len(a) + len(b))
    return found


def _moved(chain: Chain, start: int, sign: int) -> Chain:
    return {start + k: sign * c for k, c in chain.items()}


def _lifted(source: Complex, target: Complex) -> list[list[Chain]]:
    """A map of complexes over the inclusion of one ideal in another. It exists by exactness."""
    lifts: list[list[Chain]] = [[{0: 1}]]
    for i, (degrees, images) in enumerate(zip(*source)):
        found = []
        for degree, image in zip(degrees, images):
            wanted: Chain = {}
            for k, c in image.items():
                wanted = _plus(wanted, c, lifts[-1][k])
            found.append(_preimage(wanted, target, i, degree) if wanted else {})
        lifts.append(found)
    return lifts[1:]


def _preimage(wanted: Chain, target: Complex, i: int, degree: int) -> Chain:
    """A chain that maps to `wanted`, among the elements whose multidegrees divide this one.

    Euclid's algorithm keeps it in the integers, so the result serves in every characteristic.
    """
    echelon: dict[int, tuple[Chain, Chain]] = {}  # by its last element: an image, and its source
    for j, own in enumerate(target.degrees[i]):
        image, source = (target.maps[i][j], {j: 1}) if own | degree == degree else ({}, {})
        while image and (last := max(image)) in echelon:
            other, other_source = echelon[last]
            times = image[last] // other[last]
            image, source = _plus(image, -times, other), _plus(source, -times, other_source)
            if last in image:
                echelon[last], image, source = (image, source), other, other_source
        if image:
            echelon[max(image)] = image, source
    found: Chain = {}
    while wanted:
        image, source = echelon[last := max(wanted)]
        times = wanted[last] // image[last]
        wanted, found = _plus(wanted, -times, image), _plus(found, times, source)
    return found


def minimised(resolution: Complex, characteristic: int) -> Complex:
    """Over a field. An entry between equal multidegrees is a unit, and cancels its two elements."""

    def reduced(chain: Chain) -> Chain:
        if not characteristic:
            return chain
        half = (characteristic - 1) // 2
        return {
            k: (c + half) % characteristic - half for k, c in chain.items() if c % characteristic
        }

    degrees = resolution.degrees
    maps = [dict(enumerate(map(reduced, images))) for images in resolution.maps]
    for i in range(1, len(maps)):
        images, below = maps[i], maps[i - 1]
        for j in list(images):
            progress("cancelling units", i, len(maps))
            image = images[j]
            units = [k for k in image if k in below and degrees[i - 1][k] == degrees[i][j]]
            if units:
                k = min(units, key=lambda k: abs(image[k]))
                inverse = (
                    pow(image[k], -1, characteristic) if characteristic else 1 / Fraction(image[k])
                )
                del images[j], below[k]
                for column, other in images.items():
                    if k in other:
                        images[column] = reduced(_plus(other, -other[k] * inverse, image))
    whole = [[own.get(j, {}) for j in range(len(module))] for own, module in zip(maps, degrees)]
    return Complex(degrees, whole).kept([list(own) for own in maps])

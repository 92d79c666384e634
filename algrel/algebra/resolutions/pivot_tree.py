"""The Mayer-Vietoris tree as the literature draws it: binary, unshared, and grown on demand."""

from collections.abc import Iterator
from functools import cached_property

from algrel import text
from algrel.algebra.frozen import Frozen
from algrel.algebra.resolutions.colons import Ideal
from algrel.algebra.resolutions.polarization import Polarization
from algrel.diagram.core import Vector

_MOST_SHOWN = 31


class MayerVietorisTree(Frozen):
    """A node of the Mayer-Vietoris tree is an ideal, which splits on one of its generators.

    A node with the generators m_1, ..., m_r splits on the last, its pivot. Its right child has the
    other generators. Its left child is the intersection of the right child with the pivot's ideal,
    and lies one homological degree deeper. The root and the left children are called relevant,
    because their generators are the summands of the resolution.

    `MonomialIdeal.mayer_vietoris_tree` returns the root. Iterating over a node walks its subtree.

    Examples
    --------
    >>> import algrel as ar
    >>> tree = ar.MonomialIdeal("x*y, y*z").mayer_vietoris_tree()
    >>> tree
    * (1, 0) x*y, [y*z]
      * (2, 1) x*y*z
        (3, 0) x*y
    * relevant; (position, dimension); [pivot]
    >>> [node.position for node in tree]
    [1, 2, 3]

    References
    ----------
    Sáenz-de-Cabezón (2009), *Multigraded Betti numbers without computing minimal free resolutions*.
    """

    _meanings: tuple[str, ...] = ()  # the component of each variable; older pickles lack it

    def __init__(
        self,
        bits: Polarization,
        names: tuple[str, ...],
        ideal: Ideal,
        position: int = 1,
        meanings: tuple[str, ...] = (),
    ) -> None:
        self._bits, self._names, self._ideal, self._position = bits, names, ideal, position
        self._meanings = meanings

    @property
    def position(self) -> int:
        """The node's number. The root is 1, and p has 2p on its left and 2p + 1 on its right.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y").mayer_vietoris_tree().right.position
        3
        """
        return self._position

    @property
    def dimension(self) -> int:
        """The node's homological degree, which is the number of left turns from the root.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y").mayer_vietoris_tree().left.dimension
        1
        """
        return self._position.bit_length() - self._position.bit_count()

    @property
    def relevant(self) -> bool:
        """Whether the node's generators are summands of the resolution.

        Examples
        --------
        >>> import algrel as ar
        >>> [node.relevant for node in ar.MonomialIdeal("x, y").mayer_vietoris_tree()]
        [True, True, False]
        """
        return self._position == 1 or self._position % 2 == 0

    @cached_property
    def generators(self) -> tuple[Vector, ...]:
        """The node's minimal generators as exponent vectors, with the pivot last.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y").mayer_vietoris_tree().left.generators
        ((1, 1),)
        """
        return self._bits.vectors(self._ideal)

    @property
    def pivot(self) -> Vector | None:
        """The generator that the node splits on, or None at a leaf.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y").mayer_vietoris_tree().pivot
        (0, 1)
        """
        return self.generators[-1] if len(self._ideal) > 1 else None

    @property
    def left(self) -> "MayerVietorisTree | None":
        """The child made of the pivot's lcms with the other generators, or None at a leaf.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").mayer_vietoris_tree().left.generators
        ((1, 0, 1), (0, 1, 1))
        """
        if len(self._ideal) < 2:
            return None
        minimal: list[int] = []
        for lcm in self._bits.rule({m | self._ideal[-1] for m in self._ideal[:-1]}):
            if all(m & ~lcm for m in minimal):
                minimal.append(lcm)
        return self._child(tuple(minimal), 2 * self._position)

    @property
    def right(self) -> "MayerVietorisTree | None":
        """The child made of all the generators but the pivot, or None at a leaf.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").mayer_vietoris_tree().right.generators
        ((1, 0, 0), (0, 1, 0))
        """
        if len(self._ideal) < 2:
            return None
        return self._child(self._ideal[:-1], 2 * self._position + 1)

    def _child(self, ideal: Ideal, position: int) -> "MayerVietorisTree":
        return MayerVietorisTree(self._bits, self._names, ideal, position, self._meanings)

    def __iter__(self) -> Iterator["MayerVietorisTree"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += [child for child in (node.right, node.left) if child is not None]

    def __repr__(self) -> str:
        lines: list[str] = []
        for node in self:
            if len(lines) == _MOST_SHOWN:
                lines.append("...")
                break
            shown = last_monomials(node, 5)
            if len(node._ideal) > 1:
                shown[-1] = f"[{shown[-1]}]"
            indent = "  " * (node._position.bit_length() - self._position.bit_length())
            place = f"({node._position}, {node.dimension})"
            lines.append(f"{indent}{'*' if node.relevant else ' '} {place} {', '.join(shown)}")
            if len(self._ideal) > 2000:
                lines.append("...")
                break
        return "\n".join([*lines, "* relevant; (position, dimension); [pivot]"])


def last_monomials(node: MayerVietorisTree, most: int, latex: bool = False) -> list[str]:
    """The node's last few generators, so the pivot too, after dots if some are left out."""
    vectors = node._bits.vectors(node._ideal[-most:])
    shown = [text.monomial(vector, node._names, latex) for vector in vectors]
    return ["...", *shown] if len(node._ideal) > most else shown or ["0"]


def key_of(node: MayerVietorisTree) -> list[tuple[str, str]]:
    """Each of its variables that is not named after its component, with that component."""
    used = map(any, zip(*node.generators))
    return [
        (x, own)
        for x, own, is_used in zip(node._names, node._meanings, used)
        if is_used and x != own
    ]

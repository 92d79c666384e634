"""The first release pickled a resolution as one of these classes, with its generators alone."""

from typing import Any, ClassVar

from algrel.algebra.raw import RawIdeal
from algrel.algebra.resolutions.resolution import Resolution
from algrel.algebra.variables import Variables


class _Pickled(Resolution):
    """It becomes a plain `Resolution` as it is opened."""

    kind: ClassVar[str]

    def __setstate__(self, state: dict[str, Any]) -> None:
        rows = state["_generators"]
        ideal = RawIdeal(Variables.positions(rows.shape[1]), rows)
        super().__init__(ideal, self.kind, state.get("_characteristic", 0))
        object.__setattr__(self, "__class__", Resolution)


class Lyubeznik(_Pickled):
    kind = "lyubeznik"


class MayerVietoris(_Pickled):
    kind = "mayer-vietoris"


class Minimal(_Pickled):
    kind = "minimal"


class Scarf(_Pickled):
    kind = "scarf"


class Taylor(_Pickled):
    kind = "taylor"

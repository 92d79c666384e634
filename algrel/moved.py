"""The modules that released pickles name, and that have moved since."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_RESOLUTIONS = "algrel.algebra.resolutions"
_NEW_HOMES = {
    **{
        f"algrel.algebra.{name}": f"{_RESOLUTIONS}.first_release"
        for name in ("lyubeznik", "mayer_vietoris", "minimal", "scarf", "taylor")
    },
    "algrel.algebra.pivot_tree": f"{_RESOLUTIONS}.pivot_tree",
    "algrel.algebra.polarization": f"{_RESOLUTIONS}.polarization",
}


class _Forwarding:
    """An importer, which Python asks only after it has found no file."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _NEW_HOMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty one."""

    def exec_module(self, module: ModuleType) -> None:
        home = vars(import_module(_NEW_HOMES[module.__name__]))
        vars(module).update({name: x for name, x in home.items() if isinstance(x, type)})


def forward_moved_modules() -> None:
    sys.meta_path.append(_Forwarding())

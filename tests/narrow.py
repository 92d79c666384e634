"""algrel as it runs where numpy's own integers have 32 bits, as in a browser.

`pytest -p tests.narrow` runs any tests so. As algrel is imported, each call that may choose an
integer type by itself is wrapped, and its result is narrowed as such a platform would make it.
"""

import ast
import sys
from importlib.machinery import PathFinder, SourceFileLoader

import numpy as np

POSITIONS = """argsort argmax argmin argwhere argpartition nonzero flatnonzero searchsorted lexsort
bincount count_nonzero indices triu_indices digitize""".split()
BY_DEFAULT = """arange array asarray zeros ones empty full fromiter astype sum cumsum prod cumprod
where append concatenate repeat reduce reduceat accumulate select unique""".split()
NARROWER = {np.dtype(np.int64): np.int32, np.dtype(np.uint64): np.uint32}
# These cast one argument to a position, and refuse a wider type.
NEED_POSITIONS = {"bincount": 0, "repeat": -1, "reduceat": 1}


def _is_wide(thing):
    if isinstance(thing, list | tuple):
        return any(map(_is_wide, thing))
    if type(thing) is int:
        return not -(2**31) <= thing < 2**31
    is_type = isinstance(thing, np.dtype) or thing is np.int64 or thing is np.uint64
    kind = np.dtype(thing) if is_type else getattr(thing, "dtype", None)
    return isinstance(kind, np.dtype) and kind in NARROWER


def _narrowed(result):
    if isinstance(result, tuple):
        return tuple(map(_narrowed, result))
    is_numpy = isinstance(result, np.ndarray | np.generic)
    return result.astype(NARROWER[result.dtype]) if is_numpy and _is_wide(result) else result


def call(name, function, /, *given, **options):
    given = [np.int32 if x is int else x for x in given]
    options = {key: np.int32 if x is int else x for key, x in options.items()}
    if name in NEED_POSITIONS and isinstance(places := given[NEED_POSITIONS[name]], np.ndarray):
        places.astype(np.int32, casting="safe")
    result = function(*given, **options)
    if name == "unique" and isinstance(result, tuple):
        return result[0], *_narrowed(result[1:])
    inputs = [getattr(function, "__self__", None), *given, *options.values()]
    return _narrowed(result) if name in POSITIONS or not _is_wide(inputs) else result


class _Narrowing(ast.NodeTransformer):
    def visit_Attribute(self, node):
        node.attr = {"intp": "int32", "int_": "int32", "uintp": "uint32"}.get(node.attr, node.attr)
        return self.generic_visit(node)

    def visit_Call(self, node):
        self.generic_visit(node)
        name = getattr(node.func, "attr", "")
        is_of_numpy = name != "append" or ast.unparse(node.func) == "np.append"
        if is_of_numpy and name in (*POSITIONS, *BY_DEFAULT):
            node.args = [ast.Constant(name), node.func, *node.args]
            node.func = ast.Name("narrow_call", ast.Load())
        return node


class _Loader(SourceFileLoader):
    def get_code(self, name):
        tree = _Narrowing().visit(ast.parse(self.get_source(name)))
        return compile(ast.fix_missing_locations(tree), self.path, "exec")

    def exec_module(self, module):
        module.narrow_call = call
        super().exec_module(module)


class _Finder(PathFinder):
    @classmethod
    def find_spec(cls, name, path=None, target=None):
        spec = super().find_spec(name, path, target) if name.startswith("algrel.") else None
        if spec and spec.origin:
            spec.loader = _Loader(name, spec.origin)
        return spec


assert "algrel.algebra.vectors" not in sys.modules, "algrel was imported too early"
sys.meta_path.insert(0, _Finder)

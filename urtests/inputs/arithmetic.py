"""Formulas compute as they would with floats, whatever type holds the numbers.

NumPy keeps the type of its operands. So 100 * x wraps around for Stata's int16 columns, np.log of
an int8 column has three digits, and True + True is True. A formula's code is therefore rewritten
so that each value passes through one of the functions here. Whole numbers stay whole where that is
safe, because they also serve as positions, ids and the labels of categories.
"""

import ast
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import patsy

# The product of two whole numbers below this fits in 64 bits.
_LARGEST_SAFE_INTEGER = 2**31
# Functions and methods that multiply many times, and so can overflow even in 64 bits.
_POWERS = ("power", "pow", "prod", "cumprod")
_ARRAYS = (pd.Series, pd.Index, np.ndarray, np.number, np.bool_, pd.api.extensions.ExtensionArray)


def _kind(value: Any) -> str:
    return value.dtype.kind if isinstance(value, _ARRAYS) else "other"


def _as_floats(value: Any) -> Any:
    return value.astype(np.float64) if _kind(value) in ("i", "u", "f", "b") else value


def _widened(value: Any) -> Any:
    """In 64 bits, and as floats if a product of whole numbers could overflow."""
    if isinstance(value, pd.DataFrame):
        narrow = [
            k for k, dtype in enumerate(value.dtypes) if dtype.kind in "iuf" and dtype != np.float64
        ]
        value = value.copy(deep=False) if narrow else value
        for k in narrow:
            value.isetitem(k, _widened(value.iloc[:, k]))
        return value
    if _kind(value) not in ("i", "u", "f") or value.dtype == np.float64:
        return value
    floats = _as_floats(value)
    if _kind(value) == "f" or not np.all(np.abs(np.asarray(floats)) < _LARGEST_SAFE_INTEGER):
        return floats
    return value if value.dtype == np.int64 else value.astype(np.int64)


def _as_factor(value: Any) -> Any:
    """An operand of a product. It may be a large constant, such as 10**12."""
    is_large = isinstance(value, int) and abs(value) >= _LARGEST_SAFE_INTEGER
    return float(value) if is_large else value


def _as_summand(value: Any) -> Any:
    """An operand of a sum or a difference, in which True counts as 1."""
    return _as_floats(value) if _kind(value) == "b" else value


_FUNCTIONS = {
    f"_urtests{function.__name__}": function
    for function in (_as_floats, _widened, _as_factor, _as_summand)
}


def _through(function: Any, node: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(f"_urtests{function.__name__}", ast.Load()), [node], [])


class _Widen(ast.NodeTransformer):
    def visit(self, node: ast.AST) -> Any:
        # Their bodies cannot see the formula's names, which include the functions above.
        if isinstance(
            node, ast.Lambda | ast.ListComp | ast.GeneratorExp | ast.SetComp | ast.DictComp
        ):
            return node
        if isinstance(node, ast.Call):
            return _through(_widened, self._call(node))
        node = self.generic_visit(node)
        if isinstance(node, ast.BinOp):
            return _through(_widened, self._operation(node))
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            node.operand = _through(_as_summand, node.operand)
        if isinstance(node, ast.Name | ast.Attribute | ast.Subscript):
            return _through(_widened, node) if isinstance(node.ctx, ast.Load) else node
        return node

    def _call(self, node: ast.Call) -> ast.Call:
        """The function's own name stays bare, since patsy finds center() and bs() by it."""
        if isinstance(node.func, ast.Attribute):
            node.func.value = self.visit(node.func.value)
            if node.func.attr == "diff":
                node.func.value = _through(_as_summand, node.func.value)
        node.args = [self.visit(argument) for argument in node.args]
        if isinstance(node.func, ast.Attribute) and node.func.attr in _POWERS:
            node.func.value = _through(_as_floats, node.func.value)
            node.args[:1] = [_through(_as_floats, first) for first in node.args[:1]]
        node.keywords = [self.visit(keyword) for keyword in node.keywords]
        return node

    def _operation(self, node: ast.BinOp) -> ast.BinOp:
        if isinstance(node.op, ast.Pow):
            node.left = _through(_as_floats, node.left)
        elif isinstance(node.op, ast.Add | ast.Sub | ast.Mult):
            function = _as_factor if isinstance(node.op, ast.Mult) else _as_summand
            node.left = _through(function, node.left)
            node.right = _through(function, node.right)
        return node


@lru_cache(maxsize=64)
def widened_code(code: str) -> str:
    """Code that needs the names of `with_arithmetic`. Faulty code is left for its own error."""
    try:
        tree = ast.parse(code.strip(), mode="eval")
    except SyntaxError:
        return code
    return ast.unparse(_Widen().visit(tree))


def with_arithmetic(environment: patsy.EvalEnvironment) -> patsy.EvalEnvironment:
    return environment.with_outer_namespace(_FUNCTIONS)


class WidenedFactor(patsy.EvalFactor):
    """A factor of a formula's right side, which keeps the name that the user wrote."""

    def __init__(self, factor: patsy.EvalFactor) -> None:
        super().__init__(widened_code(factor.code))
        self._written = factor.name()

    def name(self) -> str:
        return self._written

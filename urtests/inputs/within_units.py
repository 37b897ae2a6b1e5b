"""The left side of a panel formula, computed so that no unit's values reach into another's."""

import ast
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import patsy

from ..errors import DataError, DataWarning, SpecificationError, UnitRootError, warn
from ..kernels.linalg import Array
from .formula import left_side, parse_left_side
from .stacking import Stacking

# Sums over one unit and over all the rows may differ by their rounding.
_RELATIVE_TOLERANCE = 1e-9
# Our choice: a jump is a move of more than twice the usual size.
_JUMP_RATIO = 2.0
_USE_A_COLUMN = (
    "Write it with the data's own columns, as in 'y.diff() ~ 1', or compute it within each unit "
    "first and store it as a column of the data."
)


class _OutsideRows(ast.NodeTransformer):
    """Finds what the formula takes from outside the data with one entry per row, such as df.y.

    Each gets a name of its own, under which any choice of its rows can stand in for it.
    """

    def __init__(self, frame: pd.DataFrame, environment: patsy.EvalEnvironment) -> None:
        self.frame = frame
        self.environment = environment
        self.found: dict[str, Any] = {}

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.Lambda):
            return node
        node = self.generic_visit(node)
        if not self._is_outside(node):
            return node
        try:
            value = self._by_row(self.environment.eval(ast.unparse(node)))
        except Exception:
            # Evaluating the whole left side gives the error that the user should see.
            return node
        if value is None:
            return node
        name = f"_urtests_outside_{len(self.found)}"
        self.found[name] = value
        return ast.Name(name, ast.Load())

    def _is_outside(self, node: ast.AST) -> bool:
        """A name that is no column, or an attribute or a fixed item of one."""
        if isinstance(node, ast.Name):
            return node.id not in self.frame.columns and node.id not in self.found
        if isinstance(node, ast.Subscript):
            return isinstance(node.slice, ast.Constant) and self._is_outside(node.value)
        return isinstance(node, ast.Attribute) and self._is_outside(node.value)

    def _by_row(self, value: Any) -> Any:
        """Lined up with the data's rows, or None if it does not belong to them."""
        index = self.frame.index
        is_array = isinstance(value, pd.Series | pd.DataFrame | np.ndarray | list)
        if not is_array or getattr(value, "ndim", 1) == 0 or len(value) != len(index):
            return None
        if isinstance(value, np.ndarray | list):
            return np.asarray(value)
        if value.index.equals(index):
            return value
        if index.is_unique and value.index.is_unique and value.index.isin(index).all():
            return value.reindex(index)
        return value.set_axis(index) if isinstance(value.index, pd.RangeIndex) else None


def _is_row_by_row(node: ast.AST) -> bool:
    """Whether it has only names, operators and functions such as np.log, which take one row."""
    if isinstance(node, ast.Call):
        function = ast.unparse(node.func)
        is_ufunc = isinstance(getattr(np, function.removeprefix("np."), None), np.ufunc)
        is_plain = function in ("I", "Q") or (function.startswith("np.") and is_ufunc)
        return is_plain and all(map(_is_row_by_row, node.args))
    if isinstance(node, ast.BinOp):
        return _is_row_by_row(node.left) and _is_row_by_row(node.right)
    if isinstance(node, ast.UnaryOp):
        return _is_row_by_row(node.operand)
    return isinstance(node, ast.Name | ast.Constant)


def _agree(first: Array, second: Array) -> bool:
    scale = np.abs(first[np.isfinite(first)]).max(initial=0.0)
    return np.allclose(first, second, rtol=0.0, atol=_RELATIVE_TOLERANCE * scale, equal_nan=True)


def left_side_within_units(
    code: str,
    name: str,
    frame: pd.DataFrame,
    environment: patsy.EvalEnvironment,
    stacking: Stacking,
) -> Array:
    """One value for each row of the data."""
    outside = _OutsideRows(frame, environment)
    expression = outside.visit(parse_left_side(code))
    own_code = ast.unparse(expression)
    by_unit = stacking.rows_by_unit()
    all_rows = np.arange(len(frame))

    def evaluate(groups: list[Array]) -> Array:
        """Compute each group of rows on its own."""
        values = np.full(len(frame), np.nan)
        for rows in groups:
            parts = {
                key: value[rows] if isinstance(value, np.ndarray) else value.iloc[rows]
                for key, value in outside.found.items()
            }
            scope = environment.with_outer_namespace(parts)
            column = left_side(
                own_code, frame.iloc[rows], scope, written=code, by_position=rows is not all_rows
            )
            values[rows] = stacking.labels.read_values(column, name, rows)
        return values

    if _is_row_by_row(expression):
        values = evaluate([all_rows])
    elif not _succeeds(lambda: evaluate([max(by_unit, key=len)])):
        # A function may hold data of its own, which cannot be cut to one unit.
        values = evaluate([all_rows])
        _refuse_one_long_difference(code, values, frame, by_unit)
        warn(
            f"The left side {code!r} cannot be computed for one unit alone, so it was computed on "
            "all the rows at once. Any lag or sum in it runs from one unit into the next. "
            f"{_USE_A_COLUMN}",
            DataWarning,
        )
    elif outside.found:
        in_order = np.concatenate(by_unit)
        stacked = evaluate([in_order])
        shuffled = evaluate([np.random.default_rng(0).permutation(in_order)])
        values = _reconciled(code, evaluate(by_unit), stacked, shuffled)
    else:
        values = evaluate(by_unit)
    if outside.found:
        _refuse_one_long_difference(code, values, frame, by_unit)
    return values


def _succeeds(compute: Callable[[], Array]) -> bool:
    try:
        compute()
    except UnitRootError:
        return False
    return True


def _reconciled(code: str, within_units: Array, stacked: Array, shuffled: Array) -> Array:
    """For an expression in an outside frame, whose author may have meant all of its rows.

    `stacked` and `shuffled` are computed on all the rows at once: unit after unit, and in a random
    order.
    """
    if _agree(stacked, shuffled):
        # It has no lags. An example is each date's mean, which needs all the units.
        return stacked
    known = ~np.isnan(within_units)
    if _agree(within_units[known], stacked[known]):
        # Its lags only reach into another unit at each unit's first dates.
        return within_units
    raise SpecificationError(
        f"The left side {code!r} uses an object from outside the data, and would run from one "
        f"unit into the next. {_USE_A_COLUMN}"
    )


def _refuse_one_long_difference(
    code: str, values: Array, frame: pd.DataFrame, by_unit: list[Array]
) -> None:
    """For values that were computed beforehand, such as dy = df.y.diff().

    A difference or a lag of the whole column lacks the first values of one unit only. The other
    units get values there that come from their neighbours, and jump when these end.
    """
    lacking = [rows for rows in by_unit if np.isnan(values[rows[0]])]
    if len(lacking) != 1 or frame.iloc[lacking[0][0]].isna().any():
        return
    lag = max(int(np.isnan(values[lacking[0]]).argmin()), 1)
    moves = [np.abs(np.diff(values[rows])) for rows in by_unit if len(rows) > lag + 1]
    if not moves:
        return
    first_moves = pd.Series([own[lag - 1] for own in moves])
    later_moves = pd.Series(np.concatenate([own[lag:] for own in moves]))
    if first_moves.mean() > _JUMP_RATIO * later_moves.mean():
        raise DataError(
            f"The left side {code!r} lacks the first value of one unit, and jumps at the start of "
            f"the others. So it seems to be a difference or a lag across units. {_USE_A_COLUMN}"
        )

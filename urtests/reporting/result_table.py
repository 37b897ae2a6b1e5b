"""A DataFrame of test results that formats itself for a paper."""

from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from .text_table import TextTable, csv_text, number, pvalue

Table = TypeVar("Table", bound="ResultTable")

_PROSE = ("error", "note", "concerns")
_MOST_ROWS_SHOWN = 60


def _cell(column: Any, value: Any) -> str:
    if value is None or value is pd.NA:
        return ""
    if isinstance(value, float):
        return pvalue(value) if "pvalue" in str(column) else number(round(value, 3), 3, 0.0)
    return str(value)


class ResultTable(pd.DataFrame):
    """A DataFrame whose display and exports round p-values properly and escape names."""

    @property
    def _constructor(self) -> type["ResultTable"]:
        return type(self)

    def described(self: Table, title: str) -> Table:
        self.attrs["title"] = title
        return self

    def _text_table(self) -> TextTable:
        """Columns of prose are left out when they are empty."""
        header, columns, align = [], [], ""
        for level, name in enumerate(self.index.names):
            header.append("" if name is None else str(name))
            columns.append([str(label) for label in self.index.get_level_values(level)])
            align += "l"
        for name, column in self.items():
            cells = [_cell(name, value) for value in column.tolist()]
            if name in _PROSE and not any(cells):
                continue
            header.append(str(name))
            columns.append(cells)
            align += (
                "p" if name in _PROSE else "r" if pd.api.types.is_numeric_dtype(column) else "l"
            )
        return TextTable(list(zip(*columns, strict=True)), header, align)

    def as_text(self) -> str:
        """The table as plain text."""
        return self._text_table().as_text()

    def as_html(self) -> str:
        """The table as HTML."""
        return self._text_table().as_html()

    def as_latex(self) -> str:
        """The table as a LaTeX tabular that needs no package."""
        return self._text_table().as_latex()

    def as_csv(self) -> str:
        """The rounded table as comma-separated values; ``to_csv`` keeps every digit."""
        return csv_text(self._text_table().lines)

    def to_latex(self, buf: Any = None, **options: Any) -> str | None:
        """`as_latex`, optionally into a file. Any other option hands over to pandas."""
        if options:
            return pd.DataFrame(self).to_latex(buf, **{"escape": True, **options})
        if buf is None:
            return self.as_latex()
        if hasattr(buf, "write"):
            buf.write(self.as_latex())
        else:
            Path(buf).write_text(self.as_latex(), encoding="utf-8")
        return None

    def _repr_html_(self) -> str:
        if len(self) <= _MOST_ROWS_SHOWN:
            return self.as_html()
        return f"{self.head(20).as_html()}<p>The first 20 of {len(self):,} rows.</p>"

    def __repr__(self) -> str:
        if len(self) <= _MOST_ROWS_SHOWN:
            return self.as_text()
        return f"{self.head(20).as_text()}\n[The first 20 of {len(self):,} rows]"

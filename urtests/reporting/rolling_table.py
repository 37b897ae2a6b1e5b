"""The table of a test on many windows, which draws itself."""

from typing import Any

import pandas as pd

from .plots import BLUE, GREY, new_figure, time_axis
from .result_table import ResultTable


class _Plot(pd.plotting.PlotAccessor):
    """pandas' own plots stay available, by name or with any of its arguments."""

    def __init__(self, table: "RollingTable") -> None:
        super().__init__(table)
        self.table = table

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        table = self.table
        if args or kwargs or not {"statistic", "pvalue"} <= {*table.columns}:
            return super().__call__(*args, **kwargs)
        about = table.attrs.get("about", {})
        title = "{test}, {series}: {windows}".format(**about) if "windows" in about else ""
        figure, (statistic, pvalue) = new_figure(title, 2, sharex=True)
        time = time_axis(table.index)
        statistic.plot(time, table["statistic"], color=BLUE, linewidth=1.1)
        statistic.set_ylabel("Statistic")
        pvalue.plot(time, table["pvalue"], color=BLUE, linewidth=1.1)
        pvalue.axhline(
            0.05, color=GREY, linestyle="--", label="5%, for one window chosen in advance"
        )
        pvalue.set(xlabel="Last date of the window", ylabel="p-value", ylim=(-0.02, 1.02))
        pvalue.legend(frameon=False)
        return figure


class RollingTable(ResultTable):
    """One row per window."""

    @property
    def plot(self) -> Any:
        """Called without arguments, it returns a figure of the statistic and the p-value."""
        return _Plot(self)

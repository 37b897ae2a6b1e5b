"""Panels of independent random walks, wide and long."""

import numpy as np
import pandas as pd

import urtests as ur


def walks(dates=40, units=6, seed=0):
    values = np.random.default_rng(seed).standard_normal((dates, units)).cumsum(axis=0)
    years = pd.Index(range(1980, 1980 + dates), name="year")
    return pd.DataFrame(values, years, pd.Index([f"u{k:02}" for k in range(units)], name="unit"))


def long(wide):
    """Unit by unit, with the columns unit, year and y."""
    rows = wide.rename_axis("year").reset_index().melt("year", var_name="unit", value_name="y")
    return rows[["unit", "year", "y"]].dropna().reset_index(drop=True)


def pooled(data, **options):
    return ur.ImPesaranShin(data, lags=1, **options).fit().statistic


def pooled_by_formula(data, left="y", entity="unit", time="year", eval_env=1, **options):
    model = ur.ImPesaranShin.from_formula(
        f"{left} ~ 1", data, entity=entity, time=time, eval_env=eval_env, lags=1, **options
    )
    return model.fit().statistic

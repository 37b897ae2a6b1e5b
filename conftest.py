"""Set-up shared by the tests and by the examples in docstrings."""

import functools
import os
import sys

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import grunfeld, macrodata, nile

import urtests


def load_macro():
    frame = macrodata.load_pandas().data
    return frame.set_axis(pd.period_range("1959Q1", periods=len(frame), freq="Q"))


def load_nile():
    frame = nile.load_pandas().data
    return frame.volume.set_axis(frame.year.astype(int))


def load_grunfeld():
    return grunfeld.load_pandas().data.astype({"year": int})


@functools.cache
def _example_data():
    firms = load_grunfeld()
    wide = np.log(firms.pivot(index="year", columns="firm", values="invest"))
    return {"macro": load_macro(), "nile": load_nile(), "grunfeld": firms, "investment": wide}


@pytest.fixture
def macro():
    return load_macro()


@pytest.fixture(autouse=True)
def _names_for_examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        data = {name: value.copy() for name, value in _example_data().items()}
        doctest_namespace.update(ur=urtests, np=np, **data)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")

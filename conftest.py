"""Set-up shared by the tests and by the examples in docstrings."""

import os
import sys

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import macrodata, nile

import urtests


def load_macro():
    frame = macrodata.load_pandas().data
    return frame.set_axis(pd.period_range("1959Q1", periods=len(frame), freq="Q"))


def load_nile():
    frame = nile.load_pandas().data
    return frame.volume.set_axis(frame.year.astype(int))


@pytest.fixture
def macro():
    return load_macro()


@pytest.fixture(autouse=True)
def _names_for_examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(ur=urtests, np=np, macro=load_macro(), nile=load_nile())


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")

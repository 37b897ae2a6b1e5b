import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import urtests as ur
from tests.helpers import ROOT, build, every_model, fit, walk


def test_a_fit_imports_neither_matplotlib_nor_joblib():
    code = (
        "import sys, numpy, urtests; urtests.ADF(numpy.random.rand(99)).fit().summary();"
        "print([name for name in ('matplotlib', 'joblib', 'arch') if name in sys.modules])"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.stdout.strip() == "[]", run.stderr


@pytest.mark.parametrize("name", ur.__all__)
def test_public_names_are_documented(name):
    assert getattr(ur, name).__doc__
    assert f"urtests.{name}\n" in (ROOT / "docs/api.md").read_text(encoding="utf-8")


def peak_megabytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def test_a_million_points_need_little_memory():
    y = np.random.default_rng(0).normal(size=1_000_000).cumsum()
    assert peak_megabytes(lambda: ur.ADF(y).fit().summary()) < 300


def test_memory_does_not_grow_with_the_draws():
    res = ur.ADF(walk(250)).fit()
    res.bootstrap(19)
    usual, tenfold = (
        peak_megabytes(lambda reps=reps: res.bootstrap(reps)) for reps in (1000, 10_000)
    )
    assert tenfold < 1.5 * usual


@every_model
def test_memory_grows_no_faster_than_the_length(model):
    options = {"order": (1, 1)} if model is ur.NoncausalAR else {"lags": 2}
    options = {} if model is ur.CanovaHansen else options
    fit(build(model, walk(), **options))
    series = (walk(400), walk(4000)) if model is ur.GSADF else (walk(2000), walk(20_000))
    usual, tenfold = (peak_megabytes(lambda y=y: fit(build(model, y, **options))) for y in series)
    assert tenfold < 12 * usual

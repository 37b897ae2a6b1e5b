"""Time urtests beside its peers: ``python -m benchmarks.speed``.

Each time covers construction, fit and p-value. Calls cycle through different series, and the
time is the mean of the best of five rounds, with the two sides' rounds interleaved.
"""

import os
import platform
import subprocess
import sys
import time
import tracemalloc
import warnings
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import unitroot
from scipy import stats
from statsmodels.tsa.tsatools import lagmat

import urtests as ur

from .pages import markdown, write_block

PAGE = "performance.md"
WALKS = ur.Process(250).simulate(50, rng=0)
MIXED = ur.Process(250, leads=0.5, errors=stats.t(3)).simulate(50, rng=0)


def seconds(*jobs, rounds=5):
    """Seconds per call for each (function, inputs) pair."""
    best = np.full(len(jobs), np.inf)
    for _ in range(rounds):
        for k, (function, inputs) in enumerate(jobs):
            start = time.perf_counter()
            for item in inputs:
                function(item)
            best[k] = min(best[k], (time.perf_counter() - start) / len(inputs))
    return best


def arch_fit(y):
    return unitroot.ADF(y).pvalue


def el_test(y):
    u = y - y.mean()
    past, change = lagmat(np.diff(u), 4, trim="both", original="sep")
    fit = sm.OLS(change[:, 0], np.column_stack([u[4:-1], past])).fit()
    return fit.el_test(np.zeros(1), np.zeros(1, dtype=int))


def fitting(model, **options):
    return lambda y: model(y, **options).fit().pvalue


def bootstrapping(model, **options):
    return lambda y: model(y, **options).fit().bootstrap(999, rng=0, progress=False).pvalue


def duration(value):
    return f"{value * 1000:.3g} ms" if value < 1 else f"{value:.2f} s"


def speed_table():
    long_walks = ur.Process(10_000).simulate(3, rng=0)
    frames = [pd.DataFrame(ur.Process(250).simulate(2000, rng=0).T)]
    faster = [
        ("ADF with AIC", fitting(ur.ADF), "arch ADF", arch_fit, WALKS, 4),
        ("ADF with AIC, T = 10,000", fitting(ur.ADF), "arch ADF", arch_fit, long_walks, 10),
        (
            "`screen` with ADF, 2,000 series",
            ur.screen,
            "loop over arch",
            lambda f: [arch_fit(y) for y in f.to_numpy().T],
            frames,
            50,
        ),
        (
            "QuasiLR with MAIC and a trend",
            fitting(ur.QuasiLR, trend="ct"),
            "arch DFGLS",
            lambda y: unitroot.DFGLS(y, trend="ct").pvalue,
            WALKS,
            1,
        ),
        ("SieveEL, 4 lags", fitting(ur.SieveEL, lags=4), "`el_test`", el_test, WALKS[:4], 40),
    ]
    within = [
        (
            "NoncausalAR(1, 1), all peaks and the null",
            fitting(ur.NoncausalAR, order=(1, 1)),
            MIXED,
            3,
        ),
        ("Bootstrap of 999: ADF", bootstrapping(ur.ADF), WALKS[:5], 30),
        ("Bootstrap of 999: QuasiLR", bootstrapping(ur.QuasiLR), WALKS[:5], 100),
        ("Bootstrap of 999: Union", lambda y: ur.Union(y).fit(rng=0).pvalue, WALKS[:5], 200),
        (
            "Bootstrap of 999: AveragedLR",
            lambda y: ur.AveragedLR(y).fit(rng=0).pvalue,
            WALKS[:5],
            130,
        ),
        ("Bootstrap of 999: SieveEL", bootstrapping(ur.SieveEL), WALKS[:2], 600),
        (
            "Bootstrap of 999: NoncausalAR(1, 1)",
            bootstrapping(ur.NoncausalAR, order=(1, 1)),
            MIXED[:2],
            600,
        ),
    ]
    rows = []
    for name, ours, peer_name, peer, inputs, target in faster:
        own, other = seconds((ours, inputs), (peer, inputs))
        verdict = "met" if other / own >= target else "**missed**"
        rows.append(
            [
                name,
                duration(own),
                f"{peer_name}, {duration(other)}",
                f"{other / own:.1f} times as fast",
                f"{target}: {verdict}",
            ]
        )
    for name, ours, inputs, target in within:
        own, other = seconds((ours, inputs), (arch_fit, WALKS))
        verdict = "met" if own / other <= target else "**missed**"
        rows.append(
            [
                name,
                duration(own),
                f"arch ADF, {duration(other)}",
                f"{own / other:.1f} arch fits",
                f"{target}: {verdict}",
            ]
        )
    return markdown(["Work", "urtests", "Peer", "Ratio", "Target"], rows)


def in_fresh_process(code):
    """With compiled files kept, as an installed package has them."""
    env = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    return float(subprocess.check_output([sys.executable, "-c", code], text=True, env=env))


def footprint_table():
    needed = "import statsmodels.base.model, statsmodels.iolib.summary, patsy"
    timed = "import time; t = time.perf_counter(); import urtests; print(time.perf_counter() - t)"
    extra = min(in_fresh_process(f"{needed}; {timed}") for _ in range(5))
    million = (
        "import urtests as ur; y = ur.Process(10**6).simulate(rng=0); ur.ADF(y).fit().summary()"
    )
    peak = "print(next(l.split()[1] for l in open('/proc/self/status') if 'VmHWM' in l))"
    rows = [["`import urtests`, on top of statsmodels", duration(extra), "200 ms"]]
    if sys.platform == "linux":
        megabytes = in_fresh_process(f"{million}; {peak}") / 1024
        rows.append(
            ["ADF with AIC on a million points, whole process", f"{megabytes:.0f} MB", "1 GB"]
        )
    curve = np.linspace(-20, 0, 41)
    for kind in ("known", "similar", "invariant"):
        taken = seconds((lambda c, kind=kind: ur.power_envelope(c, 2, kind), [curve]), rounds=2)[0]
        rows.append([f"Power envelope at 41 points, {kind}", duration(taken), "2 s"])
    return markdown(["Work", "Measured", "Target"], rows)


def dates_table():
    indexes = {
        "Row numbers": pd.RangeIndex(250),
        "`DatetimeIndex`": pd.date_range("2000", periods=250, freq="MS"),
        "The same, with no `freq`": pd.DatetimeIndex(
            pd.date_range("2000", periods=250, freq="MS").values
        ),
        "Trading days": pd.bdate_range("2000", periods=252).delete([12, 40]),
        "`PeriodIndex`": pd.period_range("1960", periods=250, freq="Q"),
        "Text such as 2000-01-31": pd.date_range("2000", periods=250, freq="MS").astype(str),
    }
    jobs = [(fitting(ur.ADF), [pd.Series(y, index) for y in WALKS]) for index in indexes.values()]
    plain, *taken = seconds((fitting(ur.ADF), WALKS), *jobs, rounds=20)
    rows = [
        [name, duration(own), f"{own / plain:.2f}"]
        for name, own in zip(indexes, taken, strict=True)
    ]
    return markdown(["Index", "ADF with AIC", "Times a plain array"], rows)


def cost(function, data):
    """Seconds, and peak megabytes in a second, traced run."""
    taken = seconds((function, [data]), rounds=2)[0]
    tracemalloc.start()
    function(data)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return taken, peak


def scaling_row(model):
    options = {"order": (1, 1)} if model is ur.NoncausalAR else {"lags": 4}
    draws = {"bootstrap": 19} if model in (ur.Union, ur.AveragedLR) else {}
    lengths = [ur.Process(n, leads=0.5, errors=stats.t(3)).simulate(rng=0) for n in (2500, 25_000)]
    panels = [
        ur.Process(250, errors=stats.t(3)).simulate(k // (10 if draws else 1), rng=0).T
        for k in (200, 2000)
    ]

    def fitted(y):
        return model(y, **options).fit(**({"reps": 19} if draws else {}))

    res = fitted(MIXED[0])
    jobs = [
        (fitted, lengths),
        (lambda frame: ur.screen(frame, model, progress=False, **draws, **options), panels),
        (lambda reps: res.bootstrap(reps, rng=0, progress=False), (999, 9999)),
    ]
    ratios = [
        np.divide(cost(function, large), cost(function, small)) for function, (small, large) in jobs
    ]
    return [model.__name__, *(f"{taken:.1f} / {memory:.1f}" for taken, memory in ratios)]


def scaling_table():
    models = [getattr(ur, name) for name in ur.__all__ if hasattr(getattr(ur, name), "fit")]
    header = ["Test", "2,500 to 25,000 points", "200 to 2,000 columns", "999 to 9,999 draws"]
    return markdown(header, map(scaling_row, models))


def machine():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    processor = next(
        (line.split(": ")[1] for line in lines if "model name" in line), platform.machine()
    )
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "statsmodels", "arch"))
    hardware = f"{processor}, {os.cpu_count()} cores, one BLAS thread."
    return f"{hardware} Python {platform.python_version()}, {packages}."


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    blocks = {
        "machine": machine,
        "speed": speed_table,
        "dates": dates_table,
        "footprint": footprint_table,
        "scaling": scaling_table,
    }
    for name in sys.argv[1:] or blocks:
        write_block(PAGE, name, blocks[name]())

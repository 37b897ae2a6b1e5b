"""Size, power and false discoveries of the panel tests: ``python -m benchmarks.panels``."""

import sys
import warnings

import numpy as np
from scipy import signal

import urtests as ur
from urtests.kernels.linalg import chunks
from urtests.kernels.spans import Spans

from .pages import write_block
from .rates import cached, grid, percent

FIRST_GENERATION = ("LevinLinChu", "ImPesaranShin", "MaddalaWu", "Breitung", "Hadri")
SHAPES = {f"N = {n}, T = {t}": (n, t) for n in (10, 50) for t in (25, 200)}
#: The moving-average and the autoregressive polynomial.
DYNAMICS = {
    "serial": ([1.0], [1.0, -0.4]),
    "root 0.7": ([1.0], [1.0, -0.7]),
    "root 0.9": ([1.0], [1.0, -0.9]),
    "root -0.5": ([1.0], [1.0, 0.5]),
    "two lags": ([1.0], [1.0, -0.3, -0.3]),
    "average": ([1.0, 0.5], [1.0]),
    "negative average": ([1.0, -0.5], [1.0]),
    "walk": ([1.0], [1.0, -1.0]),
    "changes of root 0.8": ([1.0, -1.0], [1.0, -0.8]),
}
SHORT = {f'`"{trend}"`, T = {t}': (trend, t) for trend in ("c", "ct") for t in (25, 50, 100)}


def errors(rng, units, dates, case):
    """(unit, date). Loadings on the common shock are uniform from 0.5 to 2.5."""
    own, common = rng.standard_normal((units, dates)), rng.standard_normal(dates + 1)
    if case in DYNAMICS:
        return signal.lfilter(*DYNAMICS[case], own)
    late = (np.arange(units) % 2 * (case == "late"))[:, None]
    loadings = rng.uniform(0.5, 2.5, (units, 1)) * (case != "independent")
    scale = np.where(np.arange(dates) < dates // 2, 1, {"rise": 3, "fall": 1 / 3}.get(case, 1))
    return (own + loadings * np.where(late, common[:-1], common[1:])) * scale


@cached
def table_rate(test, shape, case, reps, **options):
    """Many panels at a time, through the same procedure as a fit."""
    procedure = getattr(ur, test).configure(**{"demean": False, **options})
    rng, pvalues = np.random.default_rng(shape), []
    for part in chunks(reps, shape[0] * shape[1], 2**21):
        y = np.array([errors(rng, *shape, case) for _ in range(part.stop - part.start)])
        y, spans = y if test == "Hadri" else y.cumsum(axis=2), Spans.of(y[0])
        parts, lags = procedure.unit_parts(y, spans)
        statistics = procedure.outcome(parts, lags, y, spans).statistics[:, 0]
        # Only one test's null depends on the data.
        each = [[k] for k in range(len(y))] if test == "LevinLinChu" else [slice(None)]
        for rows in each:
            null = procedure.curves(parts[rows][:1], lags[rows][:1], y[rows][:1], spans)[0]
            pvalues.append(null.pvalue(statistics[rows]))
    return percent(np.concatenate(pvalues) < 0.05)


@cached
def bootstrap_rate(shape, case, reps, **options):
    """With 19 draws, a p-value of at most 0.05 is an exact 5% test."""
    rng = np.random.default_rng(shape)
    models = (
        ur.PanelBootstrap(errors(rng, *shape, case).cumsum(1).T, **options) for _ in range(reps)
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "With 19 draws")
        return percent([model.fit(19, rng, progress=False).pvalue <= 0.05 for model in models])


@cached
def discoveries(case, root, reps):
    rng, false, found = np.random.default_rng(0), [], []
    for _ in range(reps):
        e = errors(rng, 20, 100, case)
        y = np.vstack([signal.lfilter([1.0], [1.0, -root], e[:10]), e[10:].cumsum(1)])
        stationary = ur.PanelBootstrap(y.T).fit(199, rng, progress=False).stationary().to_numpy()
        false.append(stationary[10:].sum() / max(stationary.sum(), 1))
        found.append(stationary[:10].mean())
    return f"{percent(false)} ± {100 * np.std(false) / np.sqrt(reps):.1f} / {percent(found)}"


def size():
    def cell(row, shape):
        test, trend, case = row
        return " / ".join(
            table_rate(test, shape, case, 2000, trend=trend, lags=k) for k in (2, None)
        )

    tests = [(test, "independent", "") for test in (*FIRST_GENERATION, "CIPS")]
    tests.append(("CIPS", "common", ", a common shock"))
    rows = {
        f'{test}, `"{trend}"`{words}': (test, trend, case)
        for test, case, words in tests
        for trend in ("c", "ct")
    }
    return grid("2 lags / default", rows, SHAPES, cell)


def cases():
    def cell(row, case):
        test, options = row
        if test == "PanelBootstrap":
            return bootstrap_rate((20, 100), case, 1000, trend="c")
        return table_rate(test, (20, 100), case, 2000, trend="c", **options)

    rows = {test: (test, {}) for test in (*FIRST_GENERATION, "CIPS", "PanelBootstrap")}
    rows["ImPesaranShin, 8 lags"] = "ImPesaranShin", {"lags": 8}
    rows["LevinLinChu as in plm, no lags"] = "LevinLinChu", {"variant": "plm", "lags": 0}
    rows["Hadri as in plm, no window"] = "Hadri", {"lags": 0}
    columns = {
        "Independent": "independent",
        "AR(0.4) errors": "serial",
        "MA(-0.5) errors": "negative average",
        "A common shock": "common",
        "It reaches half the units late": "late",
    }
    return grid("", rows, columns, cell)


def power():
    def cell(test, column):
        (trend, dates), case = column, "changes of root 0.8"
        if test == "PanelBootstrap":
            return bootstrap_rate((20, dates), case, 1000, trend=trend)
        return table_rate(test, (20, dates), case, 1000, trend=trend)

    tests = [test for test in (*FIRST_GENERATION, "CIPS", "PanelBootstrap") if test != "Hadri"]
    return grid("", {test: test for test in tests}, SHORT, cell)


def hadri():
    rows = {
        "A root of 0.7": "root 0.7",
        "A root of 0.9": "root 0.9",
        "A root of -0.5": "root -0.5",
        "AR(0.3, 0.3)": "two lags",
        "MA(0.5)": "average",
        "**Power:** random walks": "walk",
    }

    def cell(case, column):
        return table_rate("Hadri", (20, column[1]), case, 1000, trend=column[0])

    return grid("", rows, SHORT, cell)


def bootstrap_size():
    words = {
        "common": "A common shock",
        "rise": "And the deviation triples",
        "fall": "And it falls to a third",
    }
    rows = {f'{text}, `"{t}"`': (case, t) for t in ("c", "ct") for case, text in words.items()}

    def cell(row, shape):
        return bootstrap_rate(shape, row[0], 2000 if shape[1] == 25 else 1000, trend=row[1])

    return grid("", rows, SHAPES, cell)


def false_discoveries():
    rows = {"Independent": "independent", "A common shock": "common"}
    columns = {f"Root {root}": root for root in (0.85, 0.5)}
    return grid("False / found", rows, columns, lambda case, root: discoveries(case, root, 600))


BLOCKS = {
    "panel size": size,
    "panel cases": cases,
    "panel power": power,
    "hadri": hadri,
    "bootstrap size": bootstrap_size,
    "false discoveries": false_discoveries,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or BLOCKS:
        write_block("panels.md", name, BLOCKS[name]())

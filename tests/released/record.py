"""Record what a release offers: its public names, signatures and numbers.

Run it once, with the release's code first on the path, and commit the file that it writes:
``PYTHONPATH=RELEASE_CHECKOUT python tests/released/record.py COMMIT``. An old record never changes.
"""

import inspect
import json
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import urtests as ur

FOLDER = Path(__file__).parent
SERIES = pd.read_csv(FOLDER.parent / "reference" / "series.csv")

OPTIONS = {
    "ADF": [
        {},
        {"lags": 3, "trend": "n"},
        {"detrend": "ols", "trend": "ctt", "lag_method": "maic"},
    ],
    "SieveEL": [{}, {"divergence": "et", "lags": 2}, {"divergence": "cue", "trend": "ct"}],
    "QuasiLR": [
        {},
        {"method": "plugin", "trend": "ct"},
        {"method": "constrained", "lags": 2},
        {"lag_detrend": "gls", "max_lags": 6},
    ],
    "NoncausalAR": [
        {},
        {"order": [1, 1], "trend": "ct"},
        {"order": [2, 0], "dist": "logistic"},
        {"max_lags": 2, "lag_method": "bic", "trend": "n"},
    ],
    "Adaptive": [{}, {"symmetric": True, "trend": "ct"}, {"lag_method": "maic", "trend": "n"}],
    "Union": [{}, {"lags": 1, "trend": "ct"}],
    **{
        name: [{}, {"lags": 4, "trend": "ct"}]
        for name in ("DFGLS", "PointOptimal", "NgPerron", "PhillipsPerron", "LucasM", "KPSS")
    },
    "AveragedLR": [{}, {"lags": 1, "trend": "ct"}],
    "ZivotAndrews": [{}, {"lags": 2, "change": "both"}],
    "Perron": [{}, {"lags": 1, "outlier": "additive"}],
    "LeeStrazicich": [{}, {"lags": 1, "breaks": 2}],
    "MinDFGLS": [{}, {"lags": 2}],
    "HEGY": [{"period": 4}, {"period": 12, "lags": 1, "trend": "ct"}],
    "CanovaHansen": [{"period": 4}, {"period": 12, "lagged": True}],
    "GSADF": [{}, {"lags": 1}],
}
PANEL_TESTS = (
    "ImPesaranShin",
    "MaddalaWu",
    "LevinLinChu",
    "Breitung",
    "Hadri",
    "CIPS",
    "PanelBootstrap",
)
ALWAYS_BOOTSTRAPPED = ("Union", "AveragedLR", "PanelBootstrap")
WITH_A_STEP = ("ADF", "QuasiLR", "DFGLS", "KPSS")


def fit(model):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ur.UnitRootWarning)
        if type(model).__name__ in ALWAYS_BOOTSTRAPPED:
            return model.fit(reps=99, rng=0)
        return model.fit()


def cases():
    for name, settings in OPTIONS.items():
        for series in SERIES:
            yield from ({"model": name, "series": series, "options": own} for own in settings)
    for name in WITH_A_STEP:
        yield {"model": name, "series": SERIES.columns[0], "options": {"lags": 1}, "step": 70}
    for name in PANEL_TESTS:
        yield from ({"model": name, "options": own} for own in ({}, {"lags": 1, "trend": "ct"}))


def panel():
    """Each reference series, cut into four units of 40 dates."""
    return pd.DataFrame(SERIES.to_numpy().T.reshape(-1, 40).T)


def fit_case(case):
    if case["model"] in PANEL_TESTS:
        return fit(getattr(ur, case["model"])(panel(), **case["options"]))
    y = SERIES[case["series"]]
    exog = np.arange(len(y)) >= case["step"] if "step" in case else None
    return fit(getattr(ur, case["model"])(y, exog, **case["options"]))


def numbers(res):
    return {
        "tests": {name: row.tolist() for name, row in res.tests.iterrows()},
        "lags": np.asarray(res.lags).tolist(),
        "nobs": res.nobs,
        "params": res.params.rename(str).to_dict(),
        "bse": res.bse.tolist(),
        "llf": res.llf,
    }


def public_objects():
    """Everything exported, and one of each kind of object that a public call returns."""
    objects = {name: getattr(ur, name) for name in ur.__all__}
    y = ur.Process(80, root=0.8, leads=0.5, errors=stats.t(3)).simulate(rng=0)
    for name in (*OPTIONS, *PANEL_TESTS):
        defaults = OPTIONS.get(name, [{}])[0]
        model = getattr(ur, name)(panel() if name in PANEL_TESTS else y, **defaults)
        objects |= {f"{name}()": model, f"{name}().fit()": fit(model)}
    res = objects["ADF().fit()"]
    return objects | {
        "summary()": res.summary(),
        "root_conf_int()": res.root_conf_int(reps=39, rng=0),
        "get_forecast()": objects["NoncausalAR().fit()"].get_forecast(rng=0),
        "integration_order()": ur.integration_order(y),
        "screen()": ur.screen(y[:, None]),
        "compare()": ur.compare(y, reps=39),
        "monte_carlo()": ur.monte_carlo(ur.Process(50), ur.ADF, reps=10, rng=0),
        "Process()": ur.Process(50),
        "report()": ur.report(SERIES),
        "rolling()": ur.rolling(y, ur.ADF, window=60),
    }


def parameters(function):
    """Each parameter's name, kind and default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else _text(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def _text(default):
    return getattr(default, "__name__", None) or repr(default)


def _is_ours(member):
    return (getattr(member, "__module__", None) or "").startswith("urtests")


def interface(thing):
    """Its signature, or its public members with the signatures of our own methods."""
    if inspect.isfunction(thing):
        return {"call": parameters(thing)}
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return {"bases": [base.__name__ for base in thing.__mro__[1:-1]]}
    inherited = dir(pd.DataFrame) if isinstance(thing, pd.DataFrame) else ()
    members = {}
    for name in sorted({name for name in dir(thing) if name[0] != "_"} - {*inherited}):
        found = inspect.getattr_static(thing, name, None)
        is_method = inspect.isfunction(getattr(found, "__func__", found))
        members[name] = (
            parameters(getattr(thing, name))
            if is_method and _is_ours(getattr(thing, name))
            else None
        )
    record = {"members": members}
    if isinstance(thing, pd.DataFrame):
        record["columns"] = list(thing.columns)
    if (hasattr(thing, "from_formula") and inspect.isclass(thing)) or thing is ur.Process:
        record["call"] = parameters(thing)
    return record


if __name__ == "__main__":
    lines = {
        "interface": [json.dumps([k, interface(v)]) for k, v in public_objects().items()],
        "numbers": [json.dumps([case, numbers(fit_case(case))]) for case in cases()],
    }
    parts = [f'"{key}": [\n' + ",\n".join(rows) + "\n]" for key, rows in lines.items()]
    with (FOLDER / f"{sys.argv[1]}.json").open("x") as file:
        file.write("{\n" + ",\n".join(parts) + "\n}\n")

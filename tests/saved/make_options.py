"""Write results and models with options that are not the defaults, beside `make_saved`'s files.

Run it with the code that writes the format: ``python tests/saved/make_options.py``.
"""

import pickle
import warnings
from pathlib import Path

import pandas as pd
from scipy import stats

import urtests as ur
from urtests.models.storage import FORMAT_VERSION

OPTIONS = [
    ("ADF", {"detrend": "ols", "max_lags": 3, "lag_method": "bic"}),
    ("SieveEL", {"divergence": "cue", "lags": 2}),
    ("QuasiLR", {"method": "plugin", "lag_detrend": "gls", "trend": "ctt"}),
    ("Adaptive", {"symmetric": True, "lag_method": "maic"}),
    ("Adaptive", {"max_lags": 5}),
    ("KPSS", {"lags": 3}),
    ("LucasM", {"lags": 2, "trend": "n"}),
    ("NoncausalAR", {"order": (1, 1), "trend": "ct"}),
    ("NoncausalAR", {"order": (0, 2), "dist": "logistic"}),
    ("NoncausalAR", {"max_lags": 3, "lag_method": "bic"}),
]


def series():
    values = ur.Process(80, root=0.9, ar=0.5, errors=stats.t(3)).simulate(rng=1)
    return pd.Series(values, pd.date_range("1990", periods=80, freq="MS"), name="rate")


def content(res):
    """What a user can read from a result, in built-in values."""
    names = (
        *("tests", "params", "bse", "resid", "restricted_params", "llnull", "weights"),
        *("multiplier", "information", "correlation", "peaks"),
    )
    values = {name: getattr(res, name) for name in names if hasattr(res, name)}
    return {name: pd.DataFrame(value if hasattr(value, "index") else [value]).to_dict("list")
            for name, value in values.items()}  # fmt: skip


if __name__ == "__main__":
    warnings.simplefilter("ignore", ur.IdentificationWarning)
    models = [getattr(ur, name)(series(), **options) for name, options in OPTIONS]
    saved = [(model, model.fit(), content(model.fit())) for model in models]
    with (Path(__file__).parent / f"format_{FORMAT_VERSION}" / "options.pickle").open("xb") as file:
        pickle.dump(saved, file, protocol=4)

"""Seeded, resumable runs of a test on a hard case."""

import warnings
from dataclasses import replace

import numpy as np
from arch import unitroot
from joblib import Memory, Parallel, delayed
from statsmodels.tsa.stattools import adfuller

import urtests as ur
from urtests.kernels.terms import standard_terms
from urtests.nulls.parallel import spawn_seeds
from urtests.workflows.batch import configure

from .pages import STUDY, markdown

REPS, DRAWS = 1000, 199
cached = Memory(STUDY["checkpoint"], verbose=0).cache

PEERS = {
    "`adfuller`": lambda y, trend: adfuller(y, regression=trend)[1],
    "arch DFGLS": lambda y, trend: unitroot.DFGLS(y, trend=trend).pvalue,
}


@cached
def pvalues(series, test, **options):
    """`test` names a model or a peer. Unlike in `screen`, every series has its own draws."""
    trend = options.get("trend", "c")
    if test in PEERS:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return np.array([PEERS[test](y, trend) for y in series])
    batch, terms = configure(getattr(ur, test), **options), standard_terms(trend, series.shape[1])
    return batch.run(series, terms, spawn_seeds(1, len(series)))[1][:, 0]


@cached
def pvalues_at_evidence(series, least):
    """`AveragedLR`, taking a negative moving average for granted from this log Bayes factor up."""
    batch = configure(ur.AveragedLR, bootstrap=DRAWS)
    procedure = batch.procedure.with_rule(replace(batch.procedure.rule, bic_below=least))
    terms, seeds = standard_terms("c", series.shape[1]), spawn_seeds(1, len(series))
    return replace(batch, procedure=procedure).run(series, terms, seeds)[1][:, 0]


def percent(events):
    return f"{100 * np.mean(events):.1f}"


def rejections(case, test, reps=REPS, **options):
    """With 199 draws, a p-value of at most 0.05 is an exact 5% test."""
    found = pvalues(case(reps, 0), test, **options)
    answered = found[~np.isnan(found)]
    if len(answered) < 0.5 * reps:
        return "refused"
    return percent(answered <= 0.05) + "†" * (len(answered) < 0.99 * reps)


@cached
def screened(series, test, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ur.DataWarning)
        table = ur.screen(series.T, getattr(ur, test), progress=False, **options)
    return table.pvalue.to_numpy(), (table.concerns != "").to_numpy()


def grid(corner, rows, columns, cell):
    """A table of ``cell(row, column)`` over the values of two dicts, labelled by their keys."""
    jobs = (delayed(cell)(row, column) for row in rows.values() for column in columns.values())
    cells = iter(Parallel(STUDY["n_jobs"], batch_size=1)(jobs))
    return markdown([corner, *columns], [[name, *(next(cells) for _ in columns)] for name in rows])

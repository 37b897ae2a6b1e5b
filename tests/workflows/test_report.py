import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import urtests as ur
from tests.helpers import quarterly, walk

FRAME = pd.DataFrame({"gdp": quarterly(walk()), "rate": quarterly(walk(seed=1, root=0.6))[20:]})


@pytest.fixture(scope="module")
def table():
    return ur.report(FRAME.assign(flat=1.0))


def test_each_cell_is_the_single_fit(table):
    assert table.table.shape == (3, 8)
    for row in table.tidy.query("variable != 'flat'").itertuples():
        y = FRAME[row.variable].diff() if row.differences else FRAME[row.variable]
        res = getattr(ur, row.test)(y, trend=row.terms).fit()
        assert (row.statistic, row.pvalue) == pytest.approx((res.statistic, res.pvalue))
        assert (row.lags, row.nobs, row.start) == (res.lags, res.nobs, y.first_valid_index())
        stars = "*" * sum(res.reject(alpha) for alpha in (0.01, 0.05, 0.1))
        terms = "Constant" + " and trend" * (row.terms == "ct")
        cell = table.table.loc[
            row.variable, (row.test, terms, ("Level", "1st diff.")[row.differences])
        ]
        assert cell == f"{res.statistic:.3f}{stars} [{res.lags}]" + "†" * bool(res.concerns)


def test_every_export_has_the_notes(table):
    assert set(table.table.loc["flat"]) == {"n/a (1)"}
    for text in (table.as_text(), table.as_html(), table.as_latex(), table.as_csv()):
        for words in (
            "for ADF, the series has a unit root; for KPSS, the series is stationary",
            "chosen by AIC",
            "Bartlett kernel",
            "1975Q1 to 2007Q2 for rate",
            "Concerns about the p-value: lags (rate)",
            "is constant at every position",
        ):
            assert words in " ".join(text.split())
    rows = list(csv.reader(io.StringIO(table.as_csv())))
    assert float(rows[4][1]) == pytest.approx(table.tidy.statistic[0], abs=5e-4)


def test_the_workbook_keeps_names_as_text_and_numbers_as_numbers(tmp_path):
    names = ["=SUM(A1)", "007", "2020-01", "<b> & é"]
    table = ur.report(dict.fromkeys(names, walk()), ur.ADF)
    table.to_excel(tmp_path / "a.xlsx")
    shown, numbers = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets
    assert [(cell.value, cell.data_type) for cell in shown["A"][3:7]] == [(n, "s") for n in names]
    assert [cell.value for cell in shown[4][1:]] == table.table.iloc[0].tolist()
    assert (shown["B1"].value, "B1:E1" in shown.merged_cells) == ("ADF", True)
    assert [cell.value for cell in numbers["E"][1:]] == table.tidy.statistic.tolist()


def test_options_terms_and_labels():
    tests = {
        "Mine": (ur.KPSS, {"kernel": "parzen"}),
        "ADF": ur.ADF,
        "Boot": (ur.ADF, {"bootstrap": 39}),
    }
    table = ur.report(FRAME.gdp, tests, terms="trend() + season(4)", differences=0, lags=2)
    formula = "gdp ~ trend() + season(4)"
    adf = ur.ADF.from_formula(formula, FRAME, lags=2).fit()
    kpss = ur.KPSS.from_formula(formula, FRAME, kernel="parzen").fit()
    expected = [kpss.pvalue, adf.pvalue, adf.bootstrap(39, rng=0).pvalue]
    assert table.tidy.pvalue.tolist() == pytest.approx(expected)
    assert "for Mine, KPSS(kernel=parzen)" in table.notes[0]


def test_a_test_that_does_not_take_a_trend_says_so_in_its_cell():
    table = ur.report(FRAME, [ur.KPSS, ur.HEGY], trends=["n", "c"], differences=0)
    assert table.tidy.error.notna().tolist() == [True] * 2 + [False] * 6
    assert "does not cover these deterministic terms" in table.notes[-1]


def test_seasonal_data_get_a_warning():
    with pytest.warns(ur.DataWarning, match=r"season\(4\)"):
        ur.report(FRAME.gdp + np.resize([9, 0, -9, 3], 150))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trends": ["c", "trend"]}, "Choose from"),
        ({"trends": "c", "terms": "trend()"}, "leave out trend"),
        ({"differences": []}, "at least one"),
        ({"differences": [0.5]}, "whole number"),
        ({"tests": [(ur.ADF, {"trend": "ct"})]}, "given once"),
        ({"tests": ["ADF"]}, "Expected a model class"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ur.SpecificationError, match=message):
        ur.report(FRAME, **options)

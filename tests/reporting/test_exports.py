import csv
import io
import shutil
import subprocess
from html.parser import HTMLParser

import pytest
from statsmodels.iolib.table import SimpleTable

import urtests as ur
from tests.helpers import AWKWARD, quarterly, walk


def test_names_stay_text_in_html():
    class Reader(HTMLParser):
        text = ""

        def handle_starttag(self, tag, attributes):
            assert tag != "b"

        def handle_data(self, data):
            self.text += data

    y = quarterly(walk(), AWKWARD)
    for shown in (ur.ADF(y).fit(), ur.screen(y.to_frame()), ur.report(y)):
        reader = Reader()
        reader.feed(shown._repr_html_())
        assert AWKWARD in reader.text


@pytest.mark.parametrize("name", ["=SUM(A1)", "+1+1", "-2+3", "@cmd"])
def test_names_are_not_formulas_in_csv(name):
    res = ur.ADF(quarterly(walk(), name)).fit()
    for text in (
        res.summary().as_csv(),
        *(f({name: walk()}).as_csv() for f in (ur.screen, ur.report)),
    ):
        cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
        assert "'" + name in cells
        assert any(cell.startswith(f"{res.statistic:.4f}"[:4]) for cell in cells)


def latex_exports():
    y = quarterly(walk(), AWKWARD)
    return [
        ur.ADF(y).fit().summary().as_latex(),
        ur.screen(y.to_frame()).to_latex(),
        ur.compare(y, trend="n", reps=19).to_latex(),
        ur.report(y.to_frame().assign(flat=1.0)).to_latex(),
    ]


def test_names_are_escaped_in_latex():
    summary, screen, comparison, report = latex_exports()
    assert r"S\&P\_500 \textless{}b\textgreater{} 5\% \$x\$" in summary
    assert r"S\&P\_500" in screen
    assert r"S\&P\_500" in report
    assert r"5\%" in comparison


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    body = "\n\n".join(latex_exports())
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    run = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout


def exports(summary):
    return [
        summary.as_text(),
        summary.as_html(),
        summary.as_latex(),
        summary.as_csv(),
        str(summary),
    ]


def test_edits_to_a_summarys_tables_reach_every_export():
    res = ur.ADF(walk(), lags=1).fit()
    summary = res.summary()
    summary.tables[2][2][0].data = "momentum"
    summary.tables[1].title = "Headline"
    del summary.tables[3]
    summary.tables.append(SimpleTable([[1.23456]], ["weight"], ["Finland"], data_fmts=["%.2f"]))
    summary.add_table_2cols(res, title="More", gleft=[("Source:", ["OECD"])], gright=[("a", ["b"])])
    summary.extra_txt = "Annual data"
    for text in exports(summary):
        for words in ("momentum", "Headline", "Finland", "weight", "1.23", "OECD", "Annual data"):
            assert words in text
        assert not any(words in text for words in ("diff.L1", "Ljung-Box", "1.234"))
    assert all("diff.L1" in text and "Ljung-Box" in text for text in exports(res.summary()))


def test_tables_say_which_test_terms_and_null_they_hold():
    frame = {"y": walk()}
    orders = ur.integration_order(frame, ur.DFGLS, trend="ct")
    tables = [
        (ur.screen(frame, ur.KPSS, terms="season(4)"), ("KPSS", "season(4)", "is stationary")),
        (
            ur.compare(walk(), tests=[ur.DFGLS], trend="ct"),
            ("DFGLS", "constant and trend", "unit root"),
        ),
        *(
            (table, ("DFGLS", "constant and trend", "unit root"))
            for table in (orders.table, orders.steps)
        ),
    ]
    for table, words in tables:
        for text in (*exports(table), table.to_latex(), table.head(1).as_text()):
            assert all(word in " ".join(text.split()) for word in words)
        assert len({len(row) for row in csv.reader(io.StringIO(table.as_csv()))}) == 1


def test_greek_names_become_mathematics_in_latex():
    table = ur.report({"Δπ ≥ λ": walk()}, ur.ADF, trends="c", differences=0)
    assert r"$\Delta$$\pi$ $\geq$ $\lambda$ & " in table.as_latex()


def test_pandas_own_html_says_what_the_table_holds(tmp_path):
    table = ur.screen({"y": walk()}, ur.KPSS)
    table.to_html(tmp_path / "a.html", index=False)
    for text in (table.to_html(), (tmp_path / "a.html").read_text()):
        assert 'class="dataframe"' in text and "Test: KPSS. Terms: constant. Null:" in text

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

    for shown in (ur.ADF(quarterly(walk(), AWKWARD)).fit(), ur.screen({AWKWARD: walk()})):
        reader = Reader()
        reader.feed(shown._repr_html_())
        assert AWKWARD in reader.text


@pytest.mark.parametrize("name", ["=SUM(A1)", "+1+1", "-2+3", "@cmd"])
def test_names_are_not_formulas_in_csv(name):
    res = ur.ADF(quarterly(walk(), name)).fit()
    for text in (res.summary().as_csv(), ur.screen({name: walk()}).as_csv()):
        cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
        assert "'" + name in cells
        assert any(cell.startswith(f"{res.statistic:.4f}"[:4]) for cell in cells)


def latex_exports():
    y = quarterly(walk(), AWKWARD)
    return [
        ur.ADF(y).fit().summary().as_latex(),
        ur.screen(y.to_frame()).to_latex(),
        ur.compare(y, trend="n", reps=19).to_latex(),
    ]


def test_names_are_escaped_in_latex():
    summary, screen, comparison = latex_exports()
    assert r"S\&P\_500 \textless{}b\textgreater{} 5\% \$x\$" in summary
    assert r"S\&P\_500" in screen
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

"""A table of strings, rendered as text, HTML, LaTeX or CSV with every cell kept literal."""

import csv
import html
import io
import math
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

# pdfLaTeX stops at these unless they are written as mathematics.
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_SYMBOLS = {
    **{
        unicodedata.lookup(
            f"greek {'capital' if name.istitle() else 'small'} letter {name.replace('mbd', 'md')}"
        ): name
        for name in _GREEK.split()
    },
    "\N{INCREMENT}": "Delta",
    "≥": "geq",
    "≤": "leq",
    "≈": "approx",
}
_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    **{symbol: f"$\\{name}$" for symbol, name in _SYMBOLS.items()},
    "\N{MINUS SIGN}": "$-$",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    '"': "''",
}
_PROSE_WIDTH = 60
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*(e[-+]?\d+)?|inf)")


def number(value: float, digits: int = 4, smallest: float = 1e-3) -> str:
    """Fixed decimals, or an exponent for values below `smallest` and for huge ones."""
    if math.isnan(value):
        return ""
    if value == 0.0 or smallest <= abs(value) < 1e7:
        return f"{value + 0.0:.{digits}f}"
    return f"{value:.{digits - 1}e}"


def pvalue(value: float) -> str:
    return "" if math.isnan(value) else "<0.0001" if value < 1e-4 else f"{value:.4f}"


def latex_text(text: str) -> str:
    if _NUMBER.fullmatch(text):
        return text.replace("-", "$-$").replace("inf", r"$\infty$")
    return "".join(_LATEX.get(character, character) for character in " ".join(text.split()))


def latex_note(text: str, columns: int) -> str:
    """A last row of a tabular."""
    return (
        rf"\multicolumn{{{columns}}}{{p{{0.9\linewidth}}}}{{\footnotesize {latex_text(text)}}} \\"
    )


def html_text(text: str) -> str:
    # In a span of its own, a dollar sign cannot pair with another to make notebook mathematics.
    return html.escape(text).replace("$", "<span>$</span>")


def csv_text(rows: Sequence[Sequence[str]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def guarded(cell: str) -> str:
        risky = cell.lstrip()[:1] in ("=", "+", "-", "@") and not _NUMBER.fullmatch(cell)
        return "'" + cell if risky else cell

    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(guarded, row) for row in rows)
    return buffer.getvalue()


@dataclass(frozen=True)
class TextTable:
    rows: Sequence[Sequence[str]]
    header: Sequence[str] | None
    #: One letter per column: l(eft), r(ight), or p for prose that LaTeX may wrap.
    align: str
    title: str = ""
    note: str = ""

    @property
    def lines(self) -> list[Sequence[str]]:
        return [*([self.header] if self.header else []), *self.rows]

    def _wrapped(self, cells: Sequence[str]) -> list[Sequence[str]]:
        columns = [
            textwrap.wrap(cell, _PROSE_WIDTH) or [""] if side == "p" else [cell]
            for cell, side in zip(cells, self.align, strict=True)
        ]
        return list(zip_longest(*columns, fillvalue=""))

    def as_text(self, width: int = 0) -> str:
        """With a header, the columns spread out to fill `width`."""
        cells = [line for row in self.lines for line in self._wrapped(row)]
        sizes = [max(map(len, column)) for column in zip(*cells, strict=True)]
        spare = width - sum(sizes) - 2 * (len(sizes) - 1) if self.header else 0
        if spare > 0:
            each, rest = divmod(spare, len(sizes))
            sizes = [size + each + rest * (k == 0) for k, size in enumerate(sizes)]
        lines = [
            "  ".join(
                cell.rjust(size) if side == "r" else cell.ljust(size)
                for cell, size, side in zip(line, sizes, self.align, strict=True)
            ).rstrip()
            for line in cells
        ]
        if self.header:
            lines.insert(1, "-" * (sum(sizes) + 2 * (len(sizes) - 1)))
        lines += textwrap.wrap(self.note, max(78, *map(len, lines)))
        return "\n".join([self.title, *lines] if self.title else lines)

    def as_html(self) -> str:
        def row(cells: Sequence[str], heading: bool) -> str:
            parts = []
            for k, (cell, side) in enumerate(zip(cells, self.align, strict=True)):
                tag = "th" if heading or k == 0 else "td"
                style = f"text-align:{'right' if side == 'r' else 'left'};padding:2px 8px"
                style += "" if side == "p" else ";white-space:nowrap"
                parts.append(f'<{tag} style="{style}">{html_text(cell)}</{tag}>')
            return f"<tr>{''.join(parts)}</tr>"

        head = f"<caption>{html_text(self.title)}</caption>" if self.title else ""
        head += f"<thead>{row(self.header, True)}</thead>" if self.header else ""
        body = "\n".join(row(cells, False) for cells in self.rows)
        style = "border-collapse:collapse;border-top:1px solid;margin:8px 0"
        note = f'<p style="font-size:90%">{html_text(self.note)}</p>' if self.note else ""
        return f'<table style="{style}">{head}<tbody>\n{body}\n</tbody></table>{note}'

    def as_latex(self) -> str:
        """A tabular that needs no package."""
        lines = [" & ".join(map(latex_text, line)) + r" \\" for line in self.lines]
        if self.header:
            lines.insert(1, r"\hline")
        if self.title:
            lines.insert(
                0, rf"\multicolumn{{{len(self.align)}}}{{l}}{{{latex_text(self.title)}}} \\"
            )
        notes = [latex_note(self.note, len(self.align))] if self.note else []
        prose = r"p{0.25\linewidth}" if self.header else r"p{0.7\linewidth}"
        opening = r"\begin{tabular}{" + self.align.replace("p", prose) + "}"
        return "\n".join([opening, r"\hline", *lines, r"\hline", *notes, r"\end{tabular}"])

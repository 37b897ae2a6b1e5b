"""The pandas call that turns labels of text into dates or numbers, for use in error messages."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...kernels.linalg import Array
from .reading import to_fields

_DIRECTIVES = {
    "month": "%m",
    "day": "%d",
    "yearday": "%j",
    "hour": "%H",
    "minute": "%M",
    "second": "%S",
    "noon": "%p",
    "weekday": "%a",
    "week": "%V",
}
# The format %y puts every year in 1969 to 2068, as POSIX prescribes.
_FIRST_YEAR_OF_PERCENT_Y = 1969


@dataclass(frozen=True, eq=False)
class Conversion:
    """For one reading of the labels."""

    pattern: re.Pattern[str]
    #: The distinct labels, all of which the pattern reads, and the moment at which each begins.
    texts: list[str]
    moments: Array
    #: Whether the labels have spaces around them, which `texts` have lost.
    is_padded: bool
    #: False if two-digit years do not show in which year the sample ends.
    knows_century: bool

    def call(self, source: str) -> str | None:
        """`source` is the code for the labels, such as "data.index". None if no one call does."""
        example = self.pattern.fullmatch(self.texts[-1])
        assert example is not None
        if self.is_padded:
            source = f"{source}.str.strip()"
        if "count" in self.pattern.groupindex:
            return rf"{source}.str.extract(r'(\d+)', expand=False).astype(int)"
        if "quarter" in self.pattern.groupindex:
            return self._to_quarters(source, example)
        return self._to_datetimes(source, example)

    def _to_quarters(self, source: str, example: re.Match[str]) -> str | None:
        if len(example["year"]) < 4 or "next_year" in self.pattern.groupindex:
            return None
        if example.start("year") < example.start("quarter"):
            change = r"r'\D*(\d{4})\D*0?(\d).*', r'\1Q\2'"
        else:
            change = r"r'\D*0?(\d)\D*(\d{4}).*', r'\2Q\1'"
        return f"pd.PeriodIndex({source}.str.replace({change}, regex=True), freq='Q')"

    def _to_datetimes(self, source: str, example: re.Match[str]) -> str | None:
        form = _format_of(example)
        texts = self.texts
        if "%V" in form:
            # A week is a date only with its day, and belongs to the ISO year.
            form = form.replace("%Y", "%G") + " %u"
            texts = [text + " 1" for text in texts]
            source = f"{source} + ' 1'"
        form = next((own for own in (form, form.replace("%b", "%B")) if _parses(texts, own)), "")
        if not form:
            return None
        call = f"pd.to_datetime({source}, format={form!r})"
        years = to_fields(self.moments)["year"]
        if "%y" not in form or (self.knows_century and years.min() >= _FIRST_YEAR_OF_PERCENT_Y):
            return call
        last = years.max() if self.knows_century else "last_year"
        return f"{call}.map(lambda d: d.replace(year=d.year - 100) if d.year > {last} else d)"


def _format_of(example: re.Match[str]) -> str:
    """The label with each part of the date replaced by its strftime directive."""
    used = {group: text for group, text in example.groupdict().items() if text}
    directives = _DIRECTIVES | {"month_name": "%b"}
    directives["year"] = "%Y" if len(used.get("year", "")) == 4 else "%y"
    if "noon" in used:
        directives["hour"] = "%I"
    form = example.string
    for group in sorted(used.keys() & directives.keys(), key=example.start, reverse=True):
        form = form[: example.start(group)] + directives[group] + form[example.end(group) :]
    return form


def _parses(texts: list[str], form: str) -> bool:
    """Whether pandas reads every label by this format, and tells them all apart."""
    try:
        dates = pd.to_datetime(np.array(texts, dtype=object), format=form)
    except ValueError:
        return False
    return bool(dates.is_unique)

"""Labels of text, read as dates by every spelling that fits them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...kernels.linalg import Array
from .reading import DAY, MOMENT, Reading, Span, from_fields, to_fields, unwrap, weekdays
from .spellings import ROMAN, Spelling, month_number, spellings, tidy

# The share of the labels that a spelling must read.
_MOST = 0.6
# Two-digit years are placed so that the last of them falls in the century up to this year.
_LATEST_YEAR = 2049
_ALIASES = {"month_name": "month", "roman": "quarter"}
_ENGLISH = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

Matches = Sequence[re.Match[str] | None]


def _number(group: str, text: str | None) -> float:
    if text is None:
        return -1.0 if group == "noon" else 0.0
    if group == "month_name":
        return month_number(text)
    if group == "roman":
        return ROMAN.index(text.lower()) + 1
    if group == "noon":
        return float(text.lower() == "pm")
    if group == "zone":
        digits = text[1:].replace(":", "")
        return (
            int(f"{text[0]}1") * (60 * int(digits[:2]) + int(digits[2:])) if digits.isdigit() else 0
        )
    return float(text)


def _groups(pattern: re.Pattern[str], matches: Matches) -> dict[str, Array]:
    """The numbers in the groups that any label uses."""
    groups = {}
    for group in pattern.groupindex.keys() - {"flag", "weekday"}:
        texts = [match[group] if match else "" for match in matches]
        if any(texts):
            numbers = {text: _number(group, text) for text in {*texts} - {""}} | {"": np.nan}
            groups[group] = np.array([numbers[text] for text in texts])
    return groups


def _full_years(years: Array, near: float | None) -> Array:
    if np.nanmax(years) >= 100:
        return years
    years = unwrap(years, 100)
    centuries = (
        (_LATEST_YEAR - np.nanmax(years)) // 100 if near is None else np.round((near - years) / 100)
    )
    return years + 100 * centuries


def _reading(groups: dict[str, Array], near: float | None = None) -> Reading:
    """`near` is a year that tells the century of a single date."""
    fields = {_ALIASES.get(group, group): values for group, values in groups.items()}
    if "count" in fields:
        return counted(fields["count"])
    if "noon" in fields:
        noon = fields.pop("noon")
        fields["hour"] = np.where(noon < 0, fields["hour"], fields["hour"] % 12 + 12 * noon)
    if "zone" in fields:
        fields["offset"] = fields.pop("zone")
    if "year" in fields:
        fields["year"] = _full_years(fields["year"], near)
        follows = (fields.pop("next_year", fields["year"] + 1) - fields["year"]) % 100 == 1
        return from_fields(fields | {"year": np.where(follows, fields["year"], np.nan)})
    if "month" in fields:
        leap = ((fields["month"] == 2) & (fields["day"] == 29)).any()
        return from_fields(fields | {"year": 2001 - leap + (unwrap(fields["month"], 12) - 1) // 12})
    hours = fields["hour"] + fields["minute"] / 60 + fields.get("second", 0.0) / 3600
    return counted(fields["days"] + hours / 24 if "days" in fields else times_of_day(hours))


def times_of_day(hours: Array) -> Array:
    """In days. Where the hours mostly rise, each fall is a new day, and the other way round."""
    known, days = np.isfinite(hours), hours / 24.0
    moves = np.sign(np.diff(hours[known]))
    direction = 1.0 if moves.sum() >= 0.0 else -1.0
    # A slight step the wrong way is a row out of place, and no new day.
    turns = direction * np.diff(hours[known]) < -0.5 * np.ptp(hours[known])
    days[known] += direction * np.append(0, turns.cumsum())
    return days


def counted(days: Array) -> Reading:
    """Elapsed time, or a count."""
    known = np.isfinite(days)
    moments = (
        np.round(np.where(known, days, 0.0) * (DAY / np.timedelta64(1, "us")))
        .astype(np.int64)
        .view(MOMENT)
    )
    moments[~known] = np.datetime64("NaT")
    return Reading(moments, dated=False)


@dataclass(frozen=True)
class _Style:
    """Reads and writes dates as the labels spell them."""

    pattern: re.Pattern[str]
    labels: Sequence[str]
    moments: Array

    def read(self, date: Any) -> Span | None:
        match = self.pattern.fullmatch(tidy(date))
        if match is None:
            return None
        years = to_fields(self.moments[~np.isnat(self.moments)])["year"]
        return _reading(_groups(self.pattern, [match]), float(years.mean())).span()

    def write(self, moments: Array) -> pd.Index:
        matches = [match for match in map(self.pattern.fullmatch, self.labels[-400:]) if match]
        last, fields = matches[-1], self._values(moments, matches[-1])
        seen = self._values(self.moments[~np.isnat(self.moments)][-len(matches) :], last)
        groups = sorted(
            (g for g in self.pattern.groupindex if g in fields and last[g]), key=last.start
        )
        columns, end = [], 0
        for group in groups:
            known = dict(zip(seen[group].tolist(), (m[group] for m in matches), strict=False))
            padded = len({len(text or "") for text in known.values()}) == 1
            texts = [
                known.get(v) or _spell(group, v, last[group], padded)
                for v in fields[group].tolist()
            ]
            columns.append([last.string[end : last.start(group)] + text for text in texts])
            end = last.end(group)
        tail = last.string[end : last.start("flag")] + "月" * last["flag"].startswith("月")
        return pd.Index(["".join(parts) + tail for parts in zip(*columns, strict=True)])

    def _values(self, moments: Array, example: re.Match[str]) -> dict[str, Array]:
        used = {group for group, text in example.groupdict().items() if text}
        values = to_fields(moments, "week" in used)
        days = moments.astype("datetime64[D]").view(np.int64)
        values |= {
            "next_year": values["year"] + 1,
            "weekday": weekdays(moments),
            "count": days,
            "days": days,
        }
        if "noon" in used:
            values |= {"noon": values["hour"] // 12, "hour": (values["hour"] + 11) % 12 + 1}
        return values | {group: values[field] for group, field in _ALIASES.items()}


def _spell(group: str, value: int, example: str, padded: bool) -> str:
    """For a value that the labels have not shown yet."""
    if group == "month_name":
        return _ENGLISH[value - 1]
    if group == "noon":
        return ("AM", "PM")[value]
    if group in ("year", "next_year"):
        return f"{value % 10 ** len(example):0{len(example)}}"
    return str(value).zfill(
        len(example.partition(".")[0]) if padded and group not in ("count", "days") else 0
    )


def _iso_moments(labels: Sequence[str]) -> Array | None:
    """NumPy reads the commonest spelling many times as fast as a pattern can."""
    if len({*map(len, labels)}) > 1 or not re.fullmatch(
        r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?", labels[0]
    ):
        return None
    try:
        return np.array(labels, dtype=MOMENT)
    except ValueError:
        return None


def _mostly_one_way(reading: Reading) -> bool:
    moves = np.sign(np.diff(reading.order[~np.isnat(reading.moments)]))
    return bool(abs(moves.sum()) >= 0.8 * np.abs(moves).sum())


def text_readings(index: Sequence[Any]) -> Iterator[Reading]:
    """Every way of reading most of the labels as dates."""
    probes = [tidy(index[len(index) * k // 4]) for k in (1, 2, 3)]
    fitting = [s for s in spellings() if any(map(s.pattern.fullmatch, probes))]
    labels = list(map(tidy, index)) if fitting else []
    iso = _iso_moments(labels) if fitting else None
    for pattern, sure in fitting:
        reading = _read_all(pattern, labels, sure) if iso is None else Reading(iso)
        if np.isnat(reading.moments).mean() < 1.0 - _MOST and (sure or _mostly_one_way(reading)):
            style = _Style(pattern, labels, reading.moments)
            yield replace(reading, read=style.read, write=style.write)


def _read_all(pattern: re.Pattern[str], labels: Sequence[str], sure: bool) -> Reading:
    reading = _reading(_groups(pattern, list(map(pattern.fullmatch, labels))))
    strays = np.flatnonzero(np.isnat(reading.moments))
    if (
        sure
        and reading.dated
        and reading.keys is None
        and len(strays) < (1.0 - _MOST) * len(labels)
    ):
        # Rows added later are often spelt in another way.
        for k in strays.tolist():
            spans = (
                {*read_date(labels[k], only_sure=True)} if not pattern.fullmatch(labels[k]) else ()
            )
            if len(spans) == 1 and not labels[k].isdigit():
                (span,) = spans
                reading.moments[k] = span.start
                if reading.ends is not None:
                    reading.ends[k] = span.end
    return reading


def read_date(text: Any, near: float | None = None, only_sure: bool = False) -> list[Span]:
    """What one date may mean, with no labels to go by."""

    def spans(candidates: list[Spelling]) -> list[Span]:
        matches = [(s.pattern, s.pattern.fullmatch(tidy(text))) for s in candidates]
        dated = [(p, m) for p, m in matches if m and "year" in p.groupindex]
        found = (_reading(_groups(pattern, [match]), near).span() for pattern, match in dated)
        return list(dict.fromkeys(span for span in found if span is not None))

    sure = spans([s for s in spellings() if s.sure])
    return sure if sure or only_sure else spans([s for s in spellings() if not s.sure])

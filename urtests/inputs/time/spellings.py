"""The ways in which people, spreadsheets and statistical agencies write dates."""

import re
from functools import cache
from typing import NamedTuple

# How each month's name begins in English, German, French, Spanish, Italian, Dutch and Portuguese.
_MONTHS = (
    "jan ene gen jän",
    "feb fév fev",
    "mar mär mrz mrt maa",
    "apr avr abr",
    "may mai mei mag",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez déc dic",
)
MONTH_NUMBERS = {start: k for k, names in enumerate(_MONTHS, 1) for start in names.split()}
ROMAN = ("i", "ii", "iii", "iv")

_PARTS = {
    "Y": r"(?P<year>\d{4})",
    "y": r"'?(?P<year>\d{4}|\d{2})",
    "F": r"(?:FY|CY|YR)? ?(?P<year>\d{4}|\d{2})[-/–](?P<next_year>\d{4}|\d{2})",  # noqa: RUF001
    "m": r"(?P<month>\d\d?)",
    "d": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "q": r"(?P<quarter>0?[1-4])",
    "w": r"(?P<week>\d\d?)",
    "B": rf"(?P<month_name>(?:{'|'.join(MONTH_NUMBERS)})[^\W\d_]{{0,7}})",
    "Q": r"(?:Q|T|K|KV|QTR|QUARTER|QUARTAL|TRIM|TRIMESTRE)",
    "R": r"(?P<roman>IV|I{1,3})",
    "W": r"(?:W|WK|WEEK|KW)",
    "FY": r"(?:(?:FY|CY|YR) ?)?",
    "_": r"[-/.,:_ 年月]*",
    "-": r"[-/.,_ 年月]+",
    "A": r"(?:(?P<weekday>(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)[,. ]+)?",
    "C": r"(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))? ?(?P<noon>[ap]m)?",
}
_PARTS["T"] = rf"日?(?:[T ,_]+{_PARTS['C']} ?(?P<zone>[+-]\d\d:?\d\d|Z|[A-Z]{{3,4}})?)?"
# A footnote, or a mark for provisional figures.
_FLAG = r"(?P<flag>[.月]?(?: ?[*†]+| ?\([\w ]{1,12}\)| ?\[\w+\]| ?[epr])?)"

# A question mark flags a spelling that only its neighbours can confirm, such as 1990:1.
_TEMPLATES = (
    "{A}{Y}{-}{m}{-}{d}{T}",
    "{A}{m}{-}{d}{-}{Y}{T}",
    "{A}{d}{-}{m}{-}{Y}{T}",
    "{A}{d}{_}{B}{_}{y}{T}",
    "{A}{B}{_}{d}{-}{y}{T}",
    "{Y}{_}{B}{_}{d}{T}",
    "{Y}M{m}D{d}",
    r"{Y}(?P<month>\d\d)(?P<day>\d\d){T}",
    r"{Y}(?P<month>\d\d)(?P<day>\d\d)T?(?P<hour>\d\d)(?P<minute>\d\d)?(?P<second>\d\d)?",
    r"?{m}{-}{d}{-}(?P<year>\d\d){T}",
    r"?{d}{-}{m}{-}(?P<year>\d\d){T}",
    r"?(?P<year>\d\d){-}{m}{-}{d}{T}",
    "{FY}{y}{_}{Q}{_}{q}",
    "{Q}{_}{q}{_}{FY}{y}",
    "{q}(?:st|nd|rd|th|er|e)?{_}{Q}{_}{FY}{y}",
    "{F}{_}{Q}{_}{q}",
    "{Q}{_}{q}{_}{F}",
    "{Y}{_}{Q}?{R}",
    "{R}{_}{Y}",
    "{FY}{y}{_}[HSB]0?(?P<half>[12])",
    "[HS](?P<half>[12]){_}{FY}{y}",
    "(?P<half>[12])[HS]{_}{y}",
    "{FY}{y}{_}MM?{m}",
    "M{m}{-}{y}",
    "{Y}{_}{B}",
    "{B}{_}{y}",
    r"?(?P<year>\d\d){_}{B}",
    "{y}{_}{W}{_}{w}",
    "{W}{_}{w}{-}{y}",
    r"{Y}[-/_ 年](?P<month>\d\d)",
    r"?{Y}[-/.:_ ]?{q}",
    r"?{Y}[-/.:_ ](?P<half>[12])",
    "?{Y}[-/.:_ 年]{m}",
    r"?{Y}(?P<month>\d\d)",
    "?{Y}[-/.:_ ]{w}",
    r"?{Y}(?P<week>\d\d)",
    r"?{Y}[-/.:_ ]?(?P<yearday>\d\d\d)",
    "{m}{-}{Y}",
    "?{q}[-/]{Y}",
    r"?{m}[-/](?P<year>\d\d)",
    "?{F}",
    "{FY}{Y}(?:A0?1|年)?",
    "(?:FY|CY) ?{y}",
    "?{B}{_}{d}",
    "?{d}{_}{B}",
    "?{m}/{d}",
    "?{d}[/.]{m}",
    r"(?:(?P<days>\d+) days? )?{C}",
    # In "t-3" the hyphen is more likely a minus sign, so that is no count.
    r"?(?:t(?!-)|day|week|month|quarter|year|period)[ _=-]?(?P<count>\d+)",
)


class Spelling(NamedTuple):
    pattern: re.Pattern[str]
    #: Whether one label alone shows that it is meant this way.
    sure: bool


@cache
def spellings() -> list[Spelling]:
    """Compiled on first use, which most programs never come to."""

    def expand(template: str) -> str:
        return re.sub(r"\{([A-Za-z_-]+)\}", lambda part: _PARTS[part[1]], template.lstrip("?"))

    return [Spelling(re.compile(expand(t) + _FLAG, re.IGNORECASE), t[0] != "?") for t in _TEMPLATES]


def tidy(label: object) -> str:
    """Without the spaces and quotes that spreadsheets leave around a cell."""
    return " ".join(str(label).split()).lstrip("\ufeff=").strip("'\"")


def month_number(name: str) -> int:
    return MONTH_NUMBERS.get(name[:4].lower()) or MONTH_NUMBERS[name[:3].lower()]

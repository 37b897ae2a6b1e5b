"""Seasonal frequencies in a reader's words."""

from ...inputs.time.axis import TimeAxis

_WHOLE_CYCLES = {365.25: "annual cycle", 7.0: "weekly cycle", 1.0: "daily cycle"}
_UNITS = {"weeks": 7.0, "days": 1.0, "hours": 1.0 / 24.0, "minutes": 1.0 / 1440.0}


def _step(axis: TimeAxis) -> tuple[int, str, float]:
    """One observation as a number of some unit, and in days; 0 days without a calendar."""
    calendar = axis.calendar if axis.reading is not None and axis.reading.dated else None
    if calendar is not None and calendar.months:
        return calendar.months, "months", calendar.step
    for unit, days in _UNITS.items() if calendar is not None else ():
        assert calendar is not None
        count = round(calendar.step / days)
        if count and abs(calendar.step / days - count) < 0.01:
            return count, unit, calendar.step
    return 1, "observations", 0.0


def cycle_words(axis: TimeAxis, period: int, harmonic: int) -> str:
    count, unit, days = _step(axis)
    length = period / harmonic
    if unit == "days" and axis.calendar is not None and axis.calendar.ticks is None:
        # A week of trading days is shorter than seven.
        weekly = harmonic == 1 and axis.seasons(period) is not None
        return "weekly cycle" if weekly else f"every {length:.3g} trading days"
    for whole, words in _WHOLE_CYCLES.items():
        if abs(length * days / whole - 1.0) < 0.02:
            return words
    return f"every {length * count:.3g} {unit}"

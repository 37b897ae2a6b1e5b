"""The saved form of a panel model and of its results. docs/contributing.md lists the keys."""

from typing import Any

from ...base.blueprint import Saved
from ...base.saved.labels import read_index, write_index
from ...base.saved.schema import (
    State,
    opening_state,
    read_record,
    read_verdict,
    verdict_state,
    write_record,
)
from ...base.saved.values import read_value, write_value
from ...inputs.panel import Panel
from .problem import PanelEstimates, PanelFit, PanelProblem
from .procedure import PanelOutcome
from .signs import SharedSigns

_OUTCOME = Saved(PanelOutcome, {"by_unit": "by_unit"})
_KEYS = ("level", "error", "lags", "resid", "pvalues", "dependence", "excess", "llf", "draws")
_ESTIMATES = Saved(PanelEstimates, dict(zip(_KEYS, _KEYS, strict=True)))
_SIGNS = Saved(SharedSigns, {"block_length": "block_length", "crisis": "crisis"})


def model_state(kind: type, problem: PanelProblem) -> State:
    panel = problem.panel
    content = {
        "name": panel.name,
        "values": write_value(panel.values),
        "units": write_index(panel.units),
        "dates": write_index(panel.dates),
        "notes": panel.notes,
        "left_out": tuple(panel.left_out.items()),
    }
    return opening_state(kind, problem.options, problem.formula) | {"panel": content}


def results_state(model_kind: type, kind: type, fit: PanelFit) -> State:
    state = {
        **model_state(model_kind, fit.problem),
        **verdict_state(kind, fit.verdict, _OUTCOME),
        "estimates": write_record(fit.estimates, {}, _ESTIMATES),
    }
    if fit.signs is not None:
        state["signs"] = write_record(fit.signs, {}, _SIGNS)
    return state


def read_problem(state: State, kind: Any) -> PanelProblem:
    own = state["panel"]
    labels = read_index(own["units"]), read_index(own["dates"])
    panel = Panel(
        read_value(own["values"]), own["name"], *labels, own["notes"], dict(own["left_out"])
    )
    options = state["options"]
    return PanelProblem(kind.__name__, panel, state["formula"], options, kind.configure(**options))


def read_fit(state: State, problem: PanelProblem) -> PanelFit:
    estimates = read_record(state["estimates"], {}, _ESTIMATES)
    signs = read_record(state["signs"], {}, _SIGNS) if "signs" in state else None
    return PanelFit(problem, read_verdict(state, _OUTCOME), estimates.draws, estimates, signs)

"""A model's test on a batch of series, with p-values from its table or from a bootstrap."""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..base.model import UnitRootModel
from ..base.verdict import plan_bootstrap
from ..errors import SpecificationError
from ..inputs import options
from ..kernels.linalg import Array
from ..kernels.outcome import Outcome
from ..kernels.terms import Terms
from ..nulls.bootstrap import DEFAULT_DRAWS, BootstrapPlan, bootstrap_pvalues
from ..nulls.lookup import batch_pvalues
from ..nulls.parallel import Entropy, Seed
from ..nulls.procedure import Procedure


@dataclass(frozen=True)
class BatchTest:
    name: str
    procedure: Procedure
    trend: str
    bootstrap: BootstrapPlan | None

    def run(self, y: Array, terms: Terms, seeds: Sequence[Seed | Entropy]) -> tuple[Outcome, Array]:
        """The outcome and its p-values. A bootstrap takes one of `seeds` for each series."""
        outcome = self.procedure.run(y, terms)
        if self.bootstrap is None:
            return outcome, batch_pvalues(self.procedure, terms, outcome)
        return outcome, bootstrap_pvalues(self.procedure, y, terms, outcome, self.bootstrap, seeds)


def check_model(model: Any) -> None:
    if not (isinstance(model, type) and issubclass(model, UnitRootModel)):
        raise SpecificationError(f"Expected a model class from urtests, not {model!r}.")


def option_names(model: Any) -> list[str]:
    parameters = inspect.signature(model).parameters.values()
    return [p.name for p in parameters if p.kind == p.KEYWORD_ONLY]


def configure(
    model: Any, *, trend: str = "c", bootstrap: Any = None, scheme: str | None = None, **own: Any
) -> BatchTest:
    """`bootstrap` is a number of draws, or True for the default number."""
    check_model(model)
    known = option_names(model)
    for name in own:
        if name not in known:
            raise SpecificationError(
                f"{model.__name__} has no option {name!r}. Its options are {', '.join(known)}."
            )
    # A simulated series has no gaps.
    own.pop("missing", None)
    procedure = model.blueprint.configure(**own)
    options.choice("trend", trend, procedure.trends)
    if procedure.untestable:
        raise SpecificationError(procedure.untestable)
    if bootstrap is None or bootstrap is False:
        if not procedure.needs_bootstrap:
            if scheme is not None:
                raise SpecificationError("scheme= needs a bootstrap. Add bootstrap=999.")
            return BatchTest(model.__name__, procedure, trend, None)
        bootstrap = True
    plan = plan_bootstrap(procedure, DEFAULT_DRAWS if bootstrap is True else bootstrap, scheme)
    return BatchTest(model.__name__, procedure, trend, plan)

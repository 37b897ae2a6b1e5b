"""The tests that a user lists: classes, or (class, options) pairs, in a list or a dict."""

from collections.abc import Mapping
from typing import Any

from ..errors import SpecificationError
from .batch import LAG_OPTIONS, BatchTest, check_model, configure, option_names


def labelled(items: Any, label: Any, kind: str) -> dict[Any, Any]:
    if isinstance(items, Mapping):
        labelled = dict(items)
    else:
        single = not isinstance(items, list | tuple) or (
            len(items) == 2 and isinstance(items[1], Mapping)
        )
        items = [items] if single else items
        labelled = {label(item): item for item in items}
        if len(labelled) < len(items):
            raise SpecificationError(f"Two {kind} have the same label. Name them in a dict.")
    if not labelled:
        raise SpecificationError(f"There are no {kind}. Give at least one.")
    return labelled


def _split(test: Any) -> tuple[Any, Mapping[str, Any]]:
    return test if isinstance(test, tuple) and len(test) == 2 else (test, {})


def _test_label(test: Any) -> str:
    model, own = _split(test)
    settings = ", ".join(f"{key}={value}" for key, value in own.items())
    return getattr(model, "__name__", str(model)) + (f"({settings})" if settings else "")


def configure_tests(tests: Any, **defaults: Any) -> dict[Any, BatchTest]:
    """By label. `defaults` are options for the tests that do not set their own."""
    configured = {}
    for name, item in labelled(tests, _test_label, "tests").items():
        model, own = _split(item)
        configured[name] = (
            item if isinstance(item, BatchTest) else configure(model, **{**defaults, **own})
        )
    return configured


def listed_tests(tests: Any, rule: Mapping[str, Any]) -> dict[Any, tuple[Any, dict[str, Any]]]:
    """By label: the model and its options. Tests that add lagged differences get the lag `rule`."""
    listed = {}
    for name, item in labelled(tests, _test_label, "tests").items():
        model, own = _split(item)
        check_model(model)
        shares = {*LAG_OPTIONS} <= {*option_names(model)} and not {*LAG_OPTIONS} & {*own}
        listed[name] = (
            model,
            {**({k: v for k, v in rule.items() if v is not None} if shares else {}), **own},
        )
    return listed


def check_own_options(model: Any, own: Mapping[str, Any], also: tuple[str, ...] = ()) -> None:
    """A misspelt option is a fault of the call, and no cell's."""
    known = [name for name in option_names(model) if name not in ("trend", "missing")] + [*also]
    for name in own:
        if name not in known:
            raise SpecificationError(
                f"{model.__name__} takes no option {name!r} here. Its own are {', '.join(known)}; "
                "the deterministic terms are given once, for all the tests."
            )
    model.blueprint.configure(**{name: value for name, value in own.items() if name not in also})

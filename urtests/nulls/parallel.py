"""Chunks of work through joblib, in order and with a progress bar."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")

#: What may be given as ``rng``.
Seed = int | np.random.Generator | np.random.SeedSequence | None

_QUIET_SECONDS = 2.0
_TASKS_PER_ROUND = 8
# A null that is simulated inside a task has no bar of its own, so the caller's `progress` rules.
_IN_TASK = ContextVar("in_task", default=False)


class Entropy(NamedTuple):
    """A seed that gives the same streams each time it is used, even if it came from a generator."""

    words: list[int]


def fix_seed(rng: Seed | Entropy) -> Entropy:
    if isinstance(rng, Entropy):
        return rng
    if isinstance(rng, np.random.SeedSequence):
        # `spawn` would count its children on the caller's object.
        return Entropy(rng.generate_state(4).tolist())
    return Entropy(np.random.default_rng(rng).integers(2**63, size=2).tolist())


def spawn_seeds(rng: Seed | Entropy, count: int) -> list[np.random.SeedSequence]:
    """One independent stream per chunk, so that results do not depend on the workers."""
    return np.random.SeedSequence(fix_seed(rng).words).spawn(count)


def progress_bar(total: int, label: str, progress: bool | None = None) -> Any:
    # Deferred, because a plain fit does not need it and it is slow to import.
    from tqdm import tqdm

    delay = _QUIET_SECONDS if progress is None else 0.0
    # Left unset, it follows tqdm's own TQDM_DISABLE.
    hidden = {"disable": True} if progress is False or _IN_TASK.get() else {}
    return tqdm(total=total, desc=label, delay=delay, miniters=1, **hidden)


def _as_task(function: Callable[..., T], *arguments: Any) -> T:
    token = _IN_TASK.set(True)
    try:
        return function(*arguments)
    finally:
        _IN_TASK.reset(token)


def run_tasks(
    function: Callable[..., T],
    tasks: Sequence[tuple[Any, ...]],
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    label: str = "",
) -> Iterator[T]:
    """Yield ``function(*task)`` for each task.

    With `progress` None the bar appears once the run has lasted two seconds. An interrupt
    closes the bar and cancels the tasks that are waiting.
    """
    with (
        progress_bar(len(tasks), label, progress) as bar,
        closing(_results(partial(_as_task, function), tasks, n_jobs)) as results,
    ):
        for result in results:
            bar.update()
            yield result


def _results(
    function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], n_jobs: int | None
) -> Generator[T, None, None]:
    from joblib import Parallel, delayed, effective_n_jobs

    try:
        streaming = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:
        # Some backends return only whole lists, so they get the tasks in rounds.
        with Parallel(n_jobs=n_jobs) as pool:
            size = _TASKS_PER_ROUND * effective_n_jobs(pool.n_jobs)
            for start in range(0, len(tasks), size):
                yield from pool(delayed(function)(*task) for task in tasks[start : start + size])
    else:
        yield from streaming(delayed(function)(*task) for task in tasks)

"""The two errors that reliakit raises on purpose."""

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class InputError(ValueError):
    """A file, setting or argument is wrong. The message names the place, the value and the remedy."""


class NotEstimable(ValueError):
    """The input is valid but cannot support the estimate. The message is a sentence fit for a report."""


def suggest(name: str, choices: Iterable[str], *, most: int = 15) -> str:
    """The remedy for an unknown name: the nearest known one, or else the choices."""
    known = {choice.casefold(): choice for choice in choices}
    if nearest := get_close_matches(name.casefold(), known, n=1, cutoff=0.7):
        return f'Did you mean "{known[nearest[0]]}"?'
    if not known:
        return "Remove it."
    listed = ", ".join(list(known.values())[:most])
    return f"Choose from: {listed}{', …' if len(known) > most else '.'}"


def attempt(estimator: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | NotEstimable:
    """The estimate, or the reason why the data cannot give one, which a report then prints in its place."""
    try:
        return estimator(*args, **kwargs)
    except NotEstimable as refusal:
        return refusal

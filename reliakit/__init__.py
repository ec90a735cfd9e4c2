"""Maintenance reliability reports from a failure log.

The names in `__all__` are the public library. They load on first use, so the command line starts at once.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "InputError": "errors",
    "NotEstimable": "errors",
    "attempt": "errors",
    "read_log": "records.reader",
    "trend_test": "stats.trend",
    "mean_cumulative": "stats.mcf",
    "fit_power_law": "stats.power_law",
    "goodness_of_fit": "stats.goodness",
    "common_shape_test": "stats.common_shape",
    "fit_common_shape": "stats.shared_shape",
    "screen_trends": "stats.screening",
    "fit_life": "stats.any_life",
    "compare_lives": "stats.life",
    "Weibull": "stats.distributions",
    "age_replacement": "decisions.age_replacement",
    "fit_repair_models": "stats.kijima",
    "advise_replacement": "decisions.advice",
    "read_inputs": "inputs",
    "plan_replacement": "plans.replacement",
    "critical_component": "plans.component",
    "plan_maintenance": "plans.component",
    "plan_improvement": "plans.system",
    "review_period": "plans.review",
    "Report": "present.report",
    "Reproduction": "present.thesis.reproduction",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("reliakit")
    if name not in _HOMES:
        raise AttributeError(f"module 'reliakit' has no attribute {name!r}")
    return getattr(import_module(f"reliakit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
